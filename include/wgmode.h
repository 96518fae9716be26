/* wgmode: a full-vector finite element mode solver for optical waveguides.
 *
 * Fields go as exp(i(beta z - omega t)), so loss is a positive imaginary part. Lengths are in micrometres.
 * A function that can fail returns a status and explains it in `error`, which may be null. The library never prints
 * or exits. Every *_free accepts null. A struct that the caller fills starts with `size`, which its *_INIT macro
 * sets; a struct that the library owns is only read through its pointer. Both kinds grow at the end only. */
#ifndef WGMODE_H
#define WGMODE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define WGMODE_API __attribute__((visibility("default")))

WGMODE_API const char *wgmode_version(void);

/* ---- Errors ---- */

typedef enum {
    WGMODE_OK = 0,
    WGMODE_BAD_INPUT,    /* a file, a name or the problem as a whole cannot be used */
    WGMODE_BAD_ARGUMENT, /* a value is malformed or out of range in itself */
    WGMODE_CANNOT_WRITE,
    WGMODE_NO_MEMORY,
    WGMODE_SOLVER_FAILED,
    WGMODE_NEEDS_NEW_MESH /* from wgmode_mesh_move */
} wgmode_status;

typedef struct {
    wgmode_status status;
    char message[1024]; /* the cause and the cure: one line of printable UTF-8 */
} wgmode_error;

/* ---- Numbers as people type them ---- */

typedef struct {
    double re, im;
} wgmode_complex;

/* These ignore the locale, letter case and spaces around a number. Malformed text is WGMODE_BAD_ARGUMENT. */

/* A whole number from 1. */
WGMODE_API wgmode_status wgmode_parse_count(const char *text, int *count, wgmode_error *error);
/* "1.5", "0.53+10.8i", "-2j" */
WGMODE_API wgmode_status wgmode_parse_complex(const char *text, wgmode_complex *value, wgmode_error *error);
/* A positive length: "1.55" (micrometres), "1550 nm". The units are nm, um (or with a mu), mm, cm and m. */
WGMODE_API wgmode_status wgmode_parse_length(const char *text, double *length_um, wgmode_error *error);
/* A length of either sign, or zero. */
WGMODE_API wgmode_status wgmode_parse_coordinate(const char *text, double *coordinate_um, wgmode_error *error);
/* The name of a unit, "nm", or a length with one, "25.4 um". */
WGMODE_API wgmode_status wgmode_parse_unit(const char *text, double *unit_um, wgmode_error *error);
/* "193.4THz", "5 GHz". Gives the wavelength in vacuum. */
WGMODE_API wgmode_status wgmode_parse_frequency(const char *text, double *wavelength_um, wgmode_error *error);

/* ---- Text from users ---- */

/* Takes off what pasting leaves round a value: spaces of any kind, and pairs of typographic quotes. */
WGMODE_API void wgmode_text_trim(char *text);
/* For a terminal: control characters, marks of the writing direction and bytes that are not UTF-8 become '?'. */
WGMODE_API void wgmode_text_make_printable(char *text);
/* The one of `known` that `word` is most likely a misspelling of, or null if none is near. For "did you mean". */
WGMODE_API const char *wgmode_nearest_word(const char *word, const char *const *known, int count);
/* A YAML file in any common encoding, as UTF-8 that a parser can safely load: one document, within the limits on size,
 * nesting and aliases. Otherwise WGMODE_BAD_ARGUMENT, or WGMODE_BAD_INPUT if the file cannot be read as text at all.
 * Release the text with wgmode_text_free. */
WGMODE_API wgmode_status wgmode_text_read_yaml(const char *path, char **text, wgmode_error *error);

/* ---- Meshes ---- */

typedef struct wgmode_mesh wgmode_mesh;

/* Reads MSH 2.2 or 4.1, text or binary. `unit_um` is the length of the file's unit. */
WGMODE_API wgmode_status wgmode_mesh_read(const char *path, double unit_um, wgmode_mesh **mesh, wgmode_error *error);

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): each count stands beside its array
typedef struct {
    size_t size;
    int node_count;
    const double *nodes; /* [node_count][2] */
    int triangle_count;
    const int *triangles;        /* [triangle_count][3], nodes from 0, in either orientation */
    const int *triangle_regions; /* [triangle_count], indices into region_names */
    int region_count;
    const char *const *region_names;
    int segment_count;         /* edges that belong to named curves; may be 0 */
    const int *segments;       /* [segment_count][2] */
    const int *segment_curves; /* [segment_count], indices into curve_names */
    int curve_count;
    const char *const *curve_names;
} wgmode_mesh_arrays;
#define WGMODE_MESH_ARRAYS_INIT                                                                                        \
    { .size = sizeof(wgmode_mesh_arrays) }

/* Copies the arrays. */
WGMODE_API wgmode_status wgmode_mesh_create(const wgmode_mesh_arrays *arrays, wgmode_mesh **mesh, wgmode_error *error);
WGMODE_API void wgmode_mesh_free(wgmode_mesh *mesh);

typedef struct {
    const char *name;
    double value;
} wgmode_parameter;

/* Meshes a Gmsh .geo file, with these values for its parameters. Curves keep their true shape. The Gmsh SDK is loaded
 * by the first call, and runs in a child process. A .geo file is a program: use only one that you trust. */
WGMODE_API wgmode_status wgmode_mesh_from_geo(const char *path, double unit_um, const wgmode_parameter *parameters,
                                              int count, wgmode_mesh **mesh, wgmode_error *error);
/* The triangles of `base`, which came from a .geo file, on the geometry of other values; parameters that are not named
 * keep theirs. The nodes are smooth functions of the values. WGMODE_NEEDS_NEW_MESH says that the topology differs or
 * that triangles would get much worse. The new mesh does not need `base` afterwards. */
WGMODE_API wgmode_status wgmode_mesh_move(const wgmode_mesh *base, const wgmode_parameter *parameters, int count,
                                          wgmode_mesh **mesh, wgmode_error *error);
/* The value that a parameter of the .geo file has in this mesh, given or by default. */
WGMODE_API wgmode_status wgmode_mesh_parameter(const wgmode_mesh *mesh, const char *name, double *value,
                                               wgmode_error *error);

/* ---- Guides: a mesh with materials and walls ---- */

typedef struct wgmode_guide wgmode_guide;

typedef enum { WGMODE_WALL_PEC = 1, WGMODE_WALL_PMC, WGMODE_WALL_OPEN } wgmode_wall;

/* The mesh must outlive the guide. */
WGMODE_API wgmode_status wgmode_guide_create(const wgmode_mesh *mesh, wgmode_guide **guide, wgmode_error *error);
WGMODE_API void wgmode_guide_free(wgmode_guide *guide);

/* `region` is a physical surface's name or number, or "default". `spec` is as on the command line: "1.444",
 * "eps:4,12,4", "uniaxial:2.211,2.138", "n:1.5+0.01*exp(-r^2)", "map:index.csv", "Si", "BK7.yml". A file is read at
 * once. */
WGMODE_API wgmode_status wgmode_guide_set_material(wgmode_guide *guide, const char *region, const char *spec,
                                                   wgmode_error *error);
/* `values` holds 1, 3 or 9 relative permeabilities, numbers or expressions, separated by commas. */
WGMODE_API wgmode_status wgmode_guide_set_mu(wgmode_guide *guide, const char *region, const char *values,
                                             wgmode_error *error);
/* The optic axis of a uniaxial material: "1,0,1", of any length. */
WGMODE_API wgmode_status wgmode_guide_set_axis(wgmode_guide *guide, const char *region, const char *direction,
                                               wgmode_error *error);
/* `curve` is a physical curve, else "left", "right", "top" or "bottom". Null means all outer edges not named otherwise.
 */
WGMODE_API wgmode_status wgmode_guide_set_wall(wgmode_guide *guide, const char *curve, wgmode_wall wall,
                                               wgmode_error *error);

/* Makes a drawn region a PML. It still needs a material. Open walls need no such region. */
WGMODE_API wgmode_status wgmode_guide_set_pml(wgmode_guide *guide, const char *region, wgmode_error *error);
/* Makes a straight PEC or PMC wall a plane of symmetry: power, area, labels and pictures then describe the whole guide.
 * `curve` is named as for a wall. Two such planes must meet at 180 / n degrees. */
WGMODE_API wgmode_status wgmode_guide_set_mirror(wgmode_guide *guide, const char *curve, wgmode_error *error);

typedef enum { WGMODE_ALONG_X = 1, WGMODE_ALONG_Y } wgmode_direction;

/* Joins the left side to the right one, or the bottom to the top. Their nodes need not match. Call it twice for both.
 */
WGMODE_API wgmode_status wgmode_guide_set_periodic(wgmode_guide *guide, wgmode_direction direction,
                                                   wgmode_error *error);

/* ---- Solving ---- */

enum { WGMODE_ALL_MODES = -1 };

typedef enum { WGMODE_FIELD_E, WGMODE_FIELD_H } wgmode_field;
typedef enum { WGMODE_ELEMENT_COMPLETE, WGMODE_ELEMENT_KOSHIBA } wgmode_element;

typedef struct wgmode_result wgmode_result;

/* One step towards a tolerance. The library owns it. */
typedef struct {
    int step; /* from 0 */
    int triangles;
    long unknowns;
    int highest_order;
    double neff_error; /* the largest among the modes */
} wgmode_progress;

typedef struct {
    size_t size;
    double wavelength_um;
    bool has_guess;       /* false: find the modes of highest index */
    wgmode_complex guess; /* find the modes whose neff^2 is nearest to its square */
    int modes;            /* how many; 0 means up to four, and WGMODE_ALL_MODES every guided one */
    wgmode_field field;
    wgmode_element element;
    int order;        /* 1 to 10, where a tolerance starts from; 0 for the default */
    double tolerance; /* refine until each neff is within it, and its imaginary part within 0.1 % or 1e-13; 0: do not */
    long max_unknowns; /* where that refinement gives up; 0 for a million */
    void (*progress)(const wgmode_progress *progress, void *context); /* called after each step, unless null */
    void *progress_context;
    double bend_radius_um; /* the axis is parallel to y at x = -radius; 0 for a straight guide */
    /* The result of a nearby problem, or null. If it has the same triangles, even moved, and the same tolerance, the
     * solve goes straight to its refined grid. */
    const wgmode_result *previous;
    bool no_curves;  /* take the mesh's geometry as it is, and recover no arcs */
    bool dispersion; /* add D and beta2, at the cost of a factorisation for each mode or degenerate pair */
    int derivative_count;
    const char *const *derivatives; /* add d neff / d NAME, for names as in wgmode_model_solve */
    /* How many processes solve at once, each with an equal share of the memory; 0 for 1. Among several, a tolerance
     * that does not fit is WGMODE_NO_MEMORY rather than a shortfall, so that the caller can try again with fewer. */
    int concurrent_solves;
} wgmode_options;
#define WGMODE_OPTIONS_INIT                                                                                            \
    { .size = sizeof(wgmode_options), .wavelength_um = 1.55 }

/* Falling short of the modes asked for is a result, not a failure: see wgmode_summary.shortfall.
 * The result needs neither the guide nor the mesh afterwards. */
WGMODE_API wgmode_status wgmode_solve(const wgmode_guide *guide, const wgmode_options *options, wgmode_result **result,
                                      wgmode_error *error);
WGMODE_API void wgmode_result_free(wgmode_result *result);

/* ---- Models: a guide as a function of named parameters ---- */

typedef struct wgmode_model wgmode_model;

typedef struct {
    size_t size;
    const char *input; /* a mesh or a .geo file */
    double unit_um;
    const wgmode_parameter *parameters; /* of the .geo file */
    int parameter_count;
    /* Gives a new guide its materials and walls. It may be null; its `error` never is. */
    wgmode_status (*set_up)(wgmode_guide *guide, const void *context, wgmode_error *error);
    const void *context;
} wgmode_model_setup;
#define WGMODE_MODEL_SETUP_INIT                                                                                        \
    { .size = sizeof(wgmode_model_setup), .unit_um = 1 }

/* Copies all but the context, and reads no file yet. A model keeps its last mesh, so it serves one thread at a time. */
WGMODE_API wgmode_status wgmode_model_create(const wgmode_model_setup *setup, wgmode_model **model,
                                             wgmode_error *error);
WGMODE_API void wgmode_model_free(wgmode_model *model);

/* The parameters hold for this call, and win over the options and the setup. A name is "wavelength", "bend-radius",
 * "REGION.n" (the real part of an index, which then has no dispersion), or that of a parameter of the .geo file. */
WGMODE_API wgmode_status wgmode_model_solve(wgmode_model *model, const wgmode_options *options,
                                            const wgmode_parameter *parameters, int count, wgmode_result **result,
                                            wgmode_error *error);
/* Makes the mesh and the guide, and so fails on a wrong file or name, but solves nothing. */
WGMODE_API wgmode_status wgmode_model_check(wgmode_model *model, const wgmode_options *options,
                                            const wgmode_parameter *parameters, int count, wgmode_error *error);

/* ---- Results. A quantity that does not apply is NaN. ---- */

typedef struct {
    const char *name;
    int tag;
    const char *material;     /* as it was given; null for a group whose triangles take theirs from others */
    wgmode_complex eps[3][3]; /* at the wavelength; NaN where it varies over the region */
    wgmode_complex mu[3][3];
    const char *permeability; /* as it was given, or "1"; null for a group whose triangles differ */
} wgmode_region;

typedef struct {
    const char *input; /* the mesh's file, or "" */
    double wavelength_um;
    int triangles;
    long unknowns; /* the size of the matrix that was factorised */
    int mode_count;
    int region_count;
    int warning_count;
    const char *const *warnings;
    int note_count;
    const char *const *notes;
    const char *shortfall; /* why a mode or the tolerance was not reached; else null */
    double tolerance;      /* as asked for, or 0 */
    double bend_radius_um; /* or 0 */
    int dropped_modes;     /* of the PML, or along the outer wall of a bend, that the search passed over */
    double assembly_seconds, factorisation_seconds, eigensolver_seconds, estimate_seconds, total_seconds;
    int derivative_count;
    const char *const *derivative_names;
    wgmode_field field;
    wgmode_element element;
    int order;         /* with a tolerance, the one that it started from */
    const char *walls; /* those that were set, for people: "pmc left, pec elsewhere, mirror left"; or "" */
    bool interpolated; /* a point of a saved sweep that was not solved itself: see wgmode_sweep_interpolate */
} wgmode_summary;

typedef enum { WGMODE_KIND_GUIDED, WGMODE_KIND_LEAKY, WGMODE_KIND_BOX, WGMODE_KIND_EVANESCENT } wgmode_kind;

typedef struct {
    char label[16]; /* TE0, TM1, hybrid */
    wgmode_kind kind;
    bool converged;
    wgmode_complex neff;
    double neff_error, neff_imag_error, window_error;
    double residual;
    double loss_db_per_cm;
    double group_index;
    double te_fraction;
    double area_um2;
    const double *power_fraction;  /* [region_count] */
    double loss_db_per_90_degrees; /* of a bend */
    double pml_fraction;           /* the share of the mode in the PML */
    double dispersion_ps_per_nm_km, beta2_ps2_per_km;
    const wgmode_complex *derivatives; /* [derivative_count], of neff: per um, or per unit of an index or parameter */
    int track;                         /* stays with one physical mode along a saved sweep; else its index */
} wgmode_mode;

WGMODE_API const wgmode_summary *wgmode_result_summary(const wgmode_result *result);
/* These two return null for an index out of range. */
WGMODE_API const wgmode_region *wgmode_result_region(const wgmode_result *result, int index);
WGMODE_API const wgmode_mode *wgmode_result_mode(const wgmode_result *result, int index);

/* ---- Fields at any point. Threads may read one result at once. ---- */

typedef struct {
    double x_min, x_max, y_min, y_max;
} wgmode_window;

/* The box around the mesh and its mirror images. The PML that open walls add lies outside it. */
WGMODE_API wgmode_status wgmode_result_window(const wgmode_result *result, wgmode_window *window, wgmode_error *error);
/* E[count][3] in V/m and H[count][3] in A/m, at points[count][2]; either may be null. Both are 0 outside the mesh and
 * its images, and repeat beyond periodic sides. A point on an interface belongs to the side of greater x, or else y. */
WGMODE_API wgmode_status wgmode_result_fields(const wgmode_result *result, int mode, const double *points, size_t count,
                                              wgmode_complex *E, wgmode_complex *H, wgmode_error *error);
/* index[count] and regions[count] at such points; either may be null. Of tensors, the index is the root of the product
 * of the mean diagonals of eps and mu. The region is as for wgmode_result_region, or -1. Outside, they are NaN and -1.
 */
WGMODE_API wgmode_status wgmode_result_media(const wgmode_result *result, const double *points, size_t count,
                                             wgmode_complex *index, int *regions, wgmode_error *error);

/* ---- Output ---- */

/* Writes the HDF5 file that ParaView opens if its name ends in .hdf. It appears whole or not at all, so a failure
 * leaves an earlier file as it was. `command` is kept in the file as a record, and may be null. */
WGMODE_API wgmode_status wgmode_result_save(const wgmode_result *result, const char *path, const char *command,
                                            wgmode_error *error);
/* Fails as saving to `path` would, so that this is known before a long solve. It changes no file. */
WGMODE_API wgmode_status wgmode_check_writable(const char *path, wgmode_error *error);

typedef enum { WGMODE_FORMAT_TABLE, WGMODE_FORMAT_JSON, WGMODE_FORMAT_CSV } wgmode_format;

typedef struct {
    size_t size;
    wgmode_format format;
    bool wavelength_is_default; /* the table then says that nobody chose it */
} wgmode_report_options;
#define WGMODE_REPORT_OPTIONS_INIT                                                                                     \
    { .size = sizeof(wgmode_report_options) }

/* The text that the program prints, in UTF-8. Null options give the table. Release it with wgmode_text_free. */
WGMODE_API wgmode_status wgmode_result_report(const wgmode_result *result, const wgmode_report_options *options,
                                              char **text, wgmode_error *error);
/* The library's materials at one wavelength, with their ranges and sources; or only `name`, which may be a .yml file.
 */
WGMODE_API wgmode_status wgmode_materials_report(const char *name, double wavelength_um, wgmode_format format,
                                                 char **text, wgmode_error *error);
WGMODE_API void wgmode_text_free(char *text);

/* ---- Fields on a grid or a line, as files ---- */

typedef struct {
    size_t size;
    int grid[2];                 /* points along x and y, from edge to edge; a single one is in the middle */
    const wgmode_window *window; /* of the grid; null for that of the result */
    int line_points;             /* instead of those two: so many points from line[0] to line[1] */
    double line[2][2];
    const int *modes;
    int mode_count;      /* 0 for all */
    const char *command; /* kept in an HDF5 file as a record; it may be null */
} wgmode_export_options;
#define WGMODE_EXPORT_OPTIONS_INIT                                                                                     \
    { .size = sizeof(wgmode_export_options) }

/* Writes HDF5 if `path` ends in .h5 or .hdf5, and CSV for .csv. The file appears whole or not at all. `outside_count`,
 * unless null, tells how many points lie outside the mesh. It is an error if all do. */
WGMODE_API wgmode_status wgmode_result_export(const wgmode_result *result, const wgmode_export_options *options,
                                              const char *path, size_t *outside_count, wgmode_error *error);
/* The CSV, piece by piece. It stops early, without an error, if `take` returns false. */
WGMODE_API wgmode_status wgmode_result_export_text(const wgmode_result *result, const wgmode_export_options *options,
                                                   bool (*take)(const char *text, void *context), void *context,
                                                   size_t *outside_count, wgmode_error *error);

/* ---- Sweeps: many points in one file ---- */

enum { WGMODE_MAX_AXES = 8, WGMODE_MAX_POINTS = 10000000 };

typedef struct {
    const char *name;
    int count;
    const double *values;
} wgmode_axis;

typedef struct {
    size_t size;
    const wgmode_axis *axes; /* of a grid of points, in which the last axis varies fastest */
    int axis_count;
    int shard, shard_count; /* the part to be solved here, from 1 */
    const char *identity;   /* stands for all else that decides the results: only sweeps that agree in it are joined */
    const char *output;     /* null for a file that is gone once it is closed */
    const char *input, *command; /* kept as a record, or null; what a .geo input includes adds to the identity */
    bool resume;                 /* keep the points that an earlier run finished */
    bool pictures;               /* sample the fields at every point, for wgmode_saved_write_series */
    void (*waiting)(void);       /* unless null, called before waiting for another run of this sweep and output */
} wgmode_sweep_options;
#define WGMODE_SWEEP_OPTIONS_INIT                                                                                      \
    { .size = sizeof(wgmode_sweep_options), .shard = 1, .shard_count = 1 }

/* A sweep in progress. The caller solves its points, in any order, and hands each to wgmode_sweep_keep, which puts it
 * on disk at once. Processes that fork after wgmode_sweep_open may all do so; only the first finishes and frees it. */
typedef struct wgmode_sweep wgmode_sweep;

WGMODE_API wgmode_status wgmode_sweep_open(const wgmode_sweep_options *options, wgmode_sweep **sweep,
                                           wgmode_error *error);
/* The points of this shard, which the functions below number from 0. */
WGMODE_API int wgmode_sweep_point_count(const wgmode_sweep *sweep);
/* Fills parameters[axis_count] for wgmode_model_solve. False for a point out of range. */
WGMODE_API bool wgmode_sweep_parameters(const wgmode_sweep *sweep, int point, wgmode_parameter *parameters);
/* Whether a result is kept for the point, solved or interpolated. A failure does not count. */
WGMODE_API bool wgmode_sweep_is_solved(const wgmode_sweep *sweep, int point);
/* Takes a result, or null and the reason why there is none. It refuses a point that is interpolated, or an anchor. */
WGMODE_API wgmode_status wgmode_sweep_keep(wgmode_sweep *sweep, int point, const wgmode_result *result,
                                           const char *failure, wgmode_error *error);
/* How many points make up the stretch that begins at `point`, or 0 if none does. A stretch is a long run of unsolved
 * points along a last axis of rising or falling wavelengths. The stretches are settled when the sweep is opened. */
WGMODE_API int wgmode_sweep_stretch(const wgmode_sweep *sweep, int point);
/* Solves a few points of that stretch, its anchors, interpolates between them, and keeps both kinds. It does nothing
 * without a stretch or a tolerance, and passes over what it cannot vouch for: solve the points that are left as usual.
 * `finished`, unless null, is called once for each point that it adds. */
WGMODE_API wgmode_status wgmode_sweep_interpolate(wgmode_sweep *sweep, int point, wgmode_model *model,
                                                  const wgmode_options *options,
                                                  void (*finished)(int point, bool interpolated, void *context),
                                                  void *context, wgmode_error *error);

/* A result file, open for reading: that of one solve, a sweep or a shard. */
typedef struct wgmode_saved wgmode_saved;

/* Once all points are kept: tracks the modes, writes the output and opens it. */
WGMODE_API wgmode_status wgmode_sweep_finish(wgmode_sweep *sweep, wgmode_saved **saved, wgmode_error *error);
/* The solved points of a sweep that was not finished stay on disk, beside its output. */
WGMODE_API void wgmode_sweep_free(wgmode_sweep *sweep);
/* Joins all shards of one sweep, given in any order, tracks the modes across them, and opens the output. */
WGMODE_API wgmode_status wgmode_sweep_merge(const char *const *paths, int count, const char *output,
                                            const char *command, wgmode_saved **saved, wgmode_error *error);

typedef struct {
    int point_count;
    int incomplete_count;  /* points that failed, or fell short of a mode or the tolerance */
    const char *shortfall; /* which was the first of them, and why; else null */
    int warning_count;
    const char *const *warnings;
    int note_count;
    const char *const *notes;
    int first_point; /* the number of the first of them in the whole sweep; 0 but in a shard */
} wgmode_saved_summary;

WGMODE_API wgmode_status wgmode_saved_open(const char *path, wgmode_saved **saved, wgmode_error *error);
WGMODE_API void wgmode_saved_free(wgmode_saved *saved);
WGMODE_API const wgmode_saved_summary *wgmode_saved_summarise(const wgmode_saved *saved);
/* The result of one point, which needs no other file, nor `saved` afterwards. Points count from 0 through the whole
 * sweep; a single solve is point 0. It serves as a solved result does, but its times are NaN, and as
 * wgmode_options.previous it is passed over. */
WGMODE_API wgmode_status wgmode_saved_result(const wgmode_saved *saved, int point, wgmode_result **result,
                                             wgmode_error *error);
/* As wgmode_result_report, but piece by piece. It stops early, without an error, if `take` returns false. */
WGMODE_API wgmode_status wgmode_saved_report(const wgmode_saved *saved, const wgmode_report_options *options,
                                             bool (*take)(const char *text, void *context), void *context,
                                             wgmode_error *error);
/* Writes FOLDER/point_N.hdf for each solved point, which ParaView plays as an animation. Its arrays are named by track.
 * The sweep must have been saved with `pictures`. */
WGMODE_API wgmode_status wgmode_saved_write_series(const wgmode_saved *saved, const char *folder, wgmode_error *error);

/* ---- Overlaps: light from B, a result or a beam, enters the modes of A ---- */

typedef struct wgmode_overlap wgmode_overlap;

typedef struct {
    size_t size;
    double offset_um[2]; /* where the origin of B, or the centre of the beam, lies in A */
} wgmode_overlap_options;
#define WGMODE_OVERLAP_OPTIONS_INIT                                                                                    \
    { .size = sizeof(wgmode_overlap_options) }

/* A Gaussian beam of 1 W at its waist. */
typedef struct {
    size_t size;
    double diameter_um[2];          /* along x and y, at 1/e^2 of the peak intensity */
    double index;                   /* of the medium that it comes through */
    wgmode_complex polarisation[2]; /* Ex and Ey, of any size; zeros give two fields, along x and along y */
} wgmode_beam;
#define WGMODE_BEAM_INIT                                                                                               \
    { .size = sizeof(wgmode_beam), .index = 1 }

typedef struct {
    int a_count, b_count; /* the modes of A, and the modes or polarisations of B */
    double wavelength_um;
    bool same_grid;           /* both sides have one grid, so the integrals include its PML */
    double integration_error; /* estimated, of a coefficient; the error of the fields themselves is not in it */
    int warning_count;
    const char *const *warnings;
} wgmode_overlap_summary;

typedef struct {
    wgmode_complex coefficient; /* the amplitude of the mode of A in the field of B */
    wgmode_complex backward;    /* that of the same mode running towards -z; NaN if A has xz or yz entries */
    double overlap;             /* the share of power, by the fields' shapes alone; NaN for an evanescent mode */
    double coupling;            /* the same, times the Fresnel transmission of the joint */
    double field_overlap;       /* how alike the transverse E fields are, from 0 to 1 */
} wgmode_overlap_pair;

/* The options may be null. The overlap needs neither side afterwards. */
WGMODE_API wgmode_status wgmode_overlap_results(const wgmode_result *a, const wgmode_result *b,
                                                const wgmode_overlap_options *options, wgmode_overlap **overlap,
                                                wgmode_error *error);
WGMODE_API wgmode_status wgmode_overlap_beam(const wgmode_result *a, const wgmode_beam *beam,
                                             const wgmode_overlap_options *options, wgmode_overlap **overlap,
                                             wgmode_error *error);
WGMODE_API void wgmode_overlap_free(wgmode_overlap *overlap);
WGMODE_API const wgmode_overlap_summary *wgmode_overlap_summarise(const wgmode_overlap *overlap);
/* Null for an index out of range. */
WGMODE_API const wgmode_overlap_pair *wgmode_overlap_at(const wgmode_overlap *overlap, int a, int b);
/* The text that the program prints. Release it with wgmode_text_free. */
WGMODE_API wgmode_status wgmode_overlap_report(const wgmode_overlap *overlap, wgmode_format format, char **text,
                                               wgmode_error *error);

/* ---- Pictures. Cairo is loaded by the first call. ---- */

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): what belongs together stands together
typedef struct {
    size_t size;
    /* Null for the default. Of fields: "intensity", "E", "H", or "Ex" to "Hz", which may end in "_re", "_im" or "_abs".
     * Of a sweep: a mode's column in the CSV report, such as "neff" or "power_fraction.core". */
    const char *quantity;
    const int *modes; /* [mode_count], from 0; in the curves of a sweep, tracks */
    int mode_count;   /* 0 for all, but at most 24 panels */
    bool log_scale;
    int dpi;        /* of a PNG, and of the fields in the other formats; 0 for 300 */
    bool has_point; /* draw the fields of that point, counted as for wgmode_saved_result, rather than the sweep */
    int point;
    const wgmode_window *window; /* of fields; null to frame the modes */
    bool mesh;                   /* add to the fields a panel of the mesh, with its orders */
    bool no_arrows;              /* leave out the polarisation */
    const char *against;         /* the parameter along the x axis of a sweep; null for that with the most values */
} wgmode_plot_options;
#define WGMODE_PLOT_OPTIONS_INIT                                                                                       \
    { .size = sizeof(wgmode_plot_options) }

/* `path` ends in .png, .svg or .pdf, and appears whole or not at all. The options may be null. One that does not apply
 * to the kind of picture is WGMODE_BAD_ARGUMENT, and the lack of Cairo or of a font is WGMODE_CANNOT_WRITE. */
WGMODE_API wgmode_status wgmode_result_plot(const wgmode_result *result, const wgmode_plot_options *options,
                                            const char *path, wgmode_error *error);
/* The curves of a sweep; or the fields of one of its points, or of a single solve. */
WGMODE_API wgmode_status wgmode_saved_plot(const wgmode_saved *saved, const wgmode_plot_options *options,
                                           const char *path, wgmode_error *error);
/* Fails as those two would for a reason that needs no result, so that this is known before a long solve. */
WGMODE_API wgmode_status wgmode_plot_check(const wgmode_plot_options *options, const char *path, wgmode_error *error);

/* ---- The element matrices of Cojocaru's paper ---- */

/* Integrals over one triangle, named by their two factors: UNx[i][j] is the integral of U_i dN_j/dx.
 * N are the six nodal functions: the corners, then the middles of the edges 12, 23 and 31. (U, V) are the six edge
 * functions: number k is l_k L_k grad L_(k+1), and number k + 3 is -l_k L_(k+1) grad L_k. */
typedef struct {
    double NN[6][6], NxNx[6][6], NyNy[6][6], NyNx[6][6], NNx[6][6], NNy[6][6]; /* eqs. 10 to 15 */
    double UNx[6][6], VNx[6][6], UNy[6][6], VNy[6][6];                         /* eqs. 16 to 19 */
    double UU[6][6], VV[6][6], UV[6][6];                                       /* eqs. 20 to 22 */
    double UyUy[6][6], VxVx[6][6], UyVx[6][6];                                 /* eqs. 23 to 27 */
} wgmode_paper_matrices;

/* The corners are counter-clockwise. l_k is the length of the edge from corner k to the next, times edge_signs[k],
 * which is +1 or -1. */
WGMODE_API wgmode_status wgmode_paper_matrices_compute(const double corners[3][2], const int edge_signs[3],
                                                       wgmode_paper_matrices *matrices, wgmode_error *error);

#ifdef __cplusplus
}
#endif

#endif
