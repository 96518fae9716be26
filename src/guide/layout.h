/* A guide with every name resolved: a medium for each patch and a boundary condition for each side. */
#ifndef WG_GUIDE_LAYOUT_H
#define WG_GUIDE_LAYOUT_H

#include "guide/symmetry.h"
#include "material/material.h"
#include "mesh/mesh.h"

typedef enum {
    WG_SIDE_INNER,
    WG_SIDE_PERIODIC, /* a grid has these only until they are joined */
    WG_SIDE_WINDOW,   /* an outer edge that nobody set: it acts as PEC */
    WG_SIDE_PEC,      /* an inner sheet has it on both sides */
    WG_SIDE_PMC,
    WG_SIDE_OPEN
} wg_side_kind;

typedef struct {
    const wg_material *eps, *mu; /* neither is null; they live as long as the pool */
    int region;                  /* the one that gave the material, else the patch's first, else -1 */
    double inside[2];            /* a point of the patch */
} wg_medium;

/* Valid while the pool, the guide and the mesh live. */
typedef struct {
    const wgmode_mesh *mesh;
    wg_medium *media;          /* [patch_count] */
    unsigned char *side_kinds; /* [3 triangle_count] of wg_side_kind */
    const char *walls;         /* as in wgmode_summary */
    bool *absorbs;             /* [patch_count]: a drawn PML */
    wgmode_region *regions;    /* [region_count]; the strings too are in the pool */
    wg_symmetry symmetry;
    wg_remarks warnings, notes;
} wg_layout;

/* Fails where a triangle has no material or two, or where the mesh and the wavelength cannot be meant together. */
wgmode_status wg_layout_resolve(const wgmode_guide *guide, double wavelength_um, wg_pool *pool, wg_layout *layout,
                                wgmode_error *error);

/* `what` is "material" or the like. */
void wg_remark_on_gain(wg_remarks *notes, wg_pool *pool, const char *what, const wg_material *material);

#endif
