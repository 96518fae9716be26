/* Files that appear whole or not at all. Each test runs in an empty folder of its own. */
#include "output/replace.h"

#include <dirent.h>
#include <ftw.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

static int enter_folder(void **state) {
    char *folder = strdup("/tmp/wgmode-replace-XXXXXX");
    *state = folder;
    return folder && mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static int leave_folder(void **state) {
    int failure = chdir("/") || nftw(*state, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return failure;
}

static int file_count(void) {
    int count = 0;
    DIR *folder = opendir(".");
    if (!folder)
        return -1;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count - 2;
}

static wgmode_status put(const char *path, const char *text, wgmode_error *error) {
    return wg_replace_file(path, text, strlen(text), error);
}

static bool holds(const char *path, const char *text) {
    char found[64] = "";
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    size_t length = fread(found, 1, sizeof found - 1, file);
    fclose(file);
    return length == strlen(text) && strcmp(found, text) == 0;
}

static void a_file_is_replaced_and_keeps_its_permissions(void **state) {
    (void)state;
    assert_int_equal(put("a", "the longer first text", NULL), WGMODE_OK);
    assert_int_equal(chmod("a", 0640), 0);
    assert_int_equal(put("a", "second", NULL), WGMODE_OK);
    struct stat status;
    assert_int_equal(stat("a", &status), 0);
    assert_int_equal(status.st_mode & 0777U, 0640);
    assert_true(holds("a", "second"));
    assert_int_equal(file_count(), 1);
}

static void links_are_followed_even_to_a_new_file(void **state) {
    (void)state;
    assert_int_equal(mkdir("deep", 0700) || symlink("deep/link", "link") || symlink("real", "deep/link"), 0);
    assert_int_equal(put("link", "text", NULL), WGMODE_OK);
    assert_true(holds("deep/real", "text"));
    assert_true(holds("link", "text"));
}

static void a_failed_write_leaves_the_earlier_file(void **state) {
    (void)state;
    assert_int_equal(put("a", "earlier", NULL), WGMODE_OK);
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max}), 0);
    wgmode_error error;
    wgmode_status status = put("a", "more than four bytes", &error);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_int_equal(status, WGMODE_CANNOT_WRITE);
    assert_non_null(strstr(error.message, "cannot write a: File too large"));
    assert_true(holds("a", "earlier"));
    assert_int_equal(file_count(), 1);
}

static void the_check_names_the_cause_and_changes_nothing(void **state) {
    (void)state;
    assert_int_equal(mkfifo("pipe", 0600) || symlink("loop", "loop") || put("a", "earlier", NULL), 0);
    const char *const cases[][2] = {{"absent/a", "create its folder"},
                                    {".", "is a folder"},
                                    {"pipe", "pipe; name an ordinary file"},
                                    {"loop", "symbolic links"},
                                    {"a/b", "Not a directory"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        wgmode_error error;
        assert_int_equal(wgmode_check_writable(cases[i][0], &error), WGMODE_CANNOT_WRITE);
        assert_non_null(strstr(error.message, cases[i][1]));
    }
    assert_int_equal(wgmode_check_writable("", NULL), WGMODE_BAD_ARGUMENT);
    assert_int_equal(wgmode_check_writable("a", NULL), WGMODE_OK);
    assert_int_equal(wgmode_check_writable("new", NULL), WGMODE_OK);
    assert_true(holds("a", "earlier"));
    assert_int_equal(file_count(), 3);
}

static char rivals[2][32] = {"short", "a rather longer text"};

/* Returns null unless it saw a failure or a mixed file. */
static void *keep_replacing(void *text) {
    for (int round = 0; round < 20; round++) {
        char found[64] = "";
        FILE *file = put("a", text, NULL) == WGMODE_OK ? fopen("a", "r") : NULL;
        if (!file)
            return text;
        bool whole = fgets(found, sizeof found, file) && (!strcmp(found, rivals[0]) || !strcmp(found, rivals[1]));
        fclose(file);
        if (!whole)
            return text;
    }
    return NULL;
}

static void two_writers_never_mix(void **state) {
    (void)state;
    pthread_t other;
    void *others_fault = NULL;
    assert_int_equal(pthread_create(&other, NULL, keep_replacing, rivals[0]), 0);
    assert_null(keep_replacing(rivals[1]));
    assert_int_equal(pthread_join(other, &others_fault), 0);
    assert_null(others_fault);
    assert_int_equal(file_count(), 1);
}

#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, enter_folder, leave_folder)

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(a_file_is_replaced_and_keeps_its_permissions),
        IN_FOLDER(links_are_followed_even_to_a_new_file),
        IN_FOLDER(a_failed_write_leaves_the_earlier_file),
        IN_FOLDER(the_check_names_the_cause_and_changes_nothing),
        IN_FOLDER(two_writers_never_mix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
