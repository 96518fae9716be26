/* Meshes from files. */
#include "base/error.h"
#include "mesh/build.h"
#include "mesh/msh.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_READ_BYTES = 1 << 16 };

wgmode_status wg_mesh_parse(const char *bytes, size_t size, const char *source, double unit_um, wgmode_mesh **mesh,
                            wgmode_error *error) {
    *mesh = NULL;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return WG_NO_MEMORY(error);
    locale_t previous = uselocale(plain);
    wg_raw_mesh raw = {0};
    wgmode_status status = wg_msh_parse(bytes, size, source, &raw, error);
    if (status == WGMODE_OK)
        status = wg_mesh_build(&raw, source, unit_um, mesh, error);
    wg_raw_release(&raw);
    uselocale(previous);
    freelocale(plain);
    return status;
}

static wgmode_status cannot_read(const char *path, wgmode_error *error) {
    int cause = errno;
    if (cause == ENOMEM)
        return WG_NO_MEMORY(error);
    char reason[128] = "";
    strerror_r(cause, reason, sizeof reason);
    return WG_FAIL(error, WGMODE_BAD_INPUT, "cannot read the mesh %s: %s", path, reason);
}

/* Asks for no size, so that a pipe works too. Stops early on what cannot be a mesh, however long it is; the parser
 * then says why. The caller frees `bytes` even after a failure. */
static wgmode_status read_all(FILE *file, const char *path, char **bytes, size_t *size, wgmode_error *error) {
    for (size_t capacity = FIRST_READ_BYTES;; capacity *= 2) {
        char *larger = capacity <= PTRDIFF_MAX ? realloc(*bytes, capacity) : NULL;
        if (!larger)
            return WG_NO_MEMORY(error);
        *bytes = larger;
        *size += fread(larger + *size, 1, capacity - *size, file);
        if (ferror(file))
            return cannot_read(path, error);
        if (*size < capacity)
            return WGMODE_OK;
        const char *start = larger + (memcmp(larger, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
        while (start + 1 < larger + *size && *start && strchr(" \t\r\n", *start))
            start++;
        if (*start != '$')
            return WGMODE_OK;
    }
}

wgmode_status wgmode_mesh_read(const char *path, double unit_um, wgmode_mesh **mesh, wgmode_error *error) {
    if (mesh)
        *mesh = NULL;
    if (!path || !mesh)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_mesh_read needs a path and a place for the mesh");
    if (!(unit_um > 0) || !isfinite(unit_um))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the mesh's unit must be a positive length");
    FILE *file = fopen(path, "rb");
    if (!file)
        return cannot_read(path, error);
    char *bytes = NULL;
    size_t size = 0;
    wgmode_status status = read_all(file, path, &bytes, &size, error);
    fclose(file);
    if (status == WGMODE_OK)
        status = wg_mesh_parse(bytes, size, path, unit_um, mesh, error);
    free(bytes);
    return status;
}
