/* What the user has said about a mesh. The files of this folder turn it into a layout. */
#ifndef WG_GUIDE_GUIDE_H
#define WG_GUIDE_GUIDE_H

#include "guide/layout.h"

typedef enum { WG_EPS, WG_MU, WG_PROPERTY_COUNT } wg_property;

/* The sides of the box around the mesh. */
typedef enum { WG_LEFT, WG_RIGHT, WG_BOTTOM, WG_TOP, WG_BOX_SIDE_COUNT } wg_box_side;

/* A name by which the user calls a region or a curve. */
typedef struct {
    const char *name;
    int tag;
} wg_label;

typedef struct {
    bool is_set;
    double along[3]; /* a unit vector */
} wg_axis;

typedef struct {
    wg_material *given[WG_PROPERTY_COUNT]; /* owned; null where there is none */
    const char *faulty_spec;               /* the name holds this, but it is no valid material */
    bool named_by_integer;                 /* the material comes from a name that may be meant as a mere number */
    wg_axis axis;
    bool absorbs;
} wg_guide_region;

struct wgmode_guide {
    wg_pool pool;
    const wgmode_mesh *mesh;
    double box[WG_BOX_SIDE_COUNT]; /* the coordinate of each side */
    wg_label *region_labels;       /* [region_count]: "core" for "core=3.476" */
    wg_guide_region *regions;      /* [region_count] */
    wg_material *defaults[WG_PROPERTY_COUNT];
    wg_axis default_axis;
    wg_label *curve_labels; /* [curve_count] */
    /* A wall is 0 until it is set. */
    wgmode_wall *curve_walls; /* [curve_count] */
    wgmode_wall box_walls[WG_BOX_SIDE_COUNT];
    wgmode_wall other_walls;
    const char **mirror_of; /* [3 triangle_count]: the name of the mirror that a side is in; null without any */
    bool periodic[2];       /* along x and y */
};

/* The longer side of the box, in micrometres. */
double wg_guide_extent(const wgmode_guide *guide);

/* The first region that a user's word stands for. The error lists the regions. */
wgmode_status wg_guide_find_region(const wgmode_guide *guide, const char *word, int *region, wgmode_error *error);

wgmode_status wg_axis_parse(const char *text, wg_axis *axis, wgmode_error *error);
/* Replaces the guide's materials in layout->media by copies in the pool, each turned to its axis. */
wgmode_status wg_orient_media(const wgmode_guide *guide, wg_pool *pool, wg_layout *layout, wgmode_error *error);

extern const char *const wg_box_side_names[WG_BOX_SIDE_COUNT];
bool wg_lies_on_box(const wgmode_guide *guide, int side, wg_box_side box_side);
/* Whether any side does. */
bool wg_has_box_side(const wgmode_guide *guide, wg_box_side box_side);
/* Sets names[side] for the sides of the curve, or the side of the box, that a user's word stands for. */
wgmode_status wg_name_sides(const wgmode_guide *guide, const char *word, const char **names, wgmode_error *error);

/* The steps of wg_layout_resolve, in order. */
wgmode_status wg_resolve_media(const wgmode_guide *guide, double wavelength_um, wg_pool *pool, wg_layout *layout,
                               wgmode_error *error);
wgmode_status wg_resolve_walls(const wgmode_guide *guide, wg_pool *pool, wg_layout *layout, wgmode_error *error);
wgmode_status wg_resolve_periods(const wgmode_guide *guide, wg_layout *layout, wgmode_error *error);
wgmode_status wg_resolve_mirrors(const wgmode_guide *guide, double wavelength_um, wg_pool *pool, wg_layout *layout,
                                 wgmode_error *error);
wgmode_status wg_check_scale(const wgmode_guide *guide, double wavelength_um, wg_pool *pool, wg_layout *layout,
                             wgmode_error *error);

#endif
