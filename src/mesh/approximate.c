/* Tells the user where the solver's geometry only approximates a curve, since no error estimate can see that. */
#include "mesh/chains.h"

/* The links of one kind, and the place where they are furthest from the curve. */
typedef struct {
    int count, order;
    double gap;
    const double *place;
} finding;

enum { POLYGONAL, POLYNOMIAL, SEPARATE_LINES, KINDS };
enum { CURVE_TURNS = 3, POLYGON_TURNS = 8 }; /* gentle turns in a row that look like a curve */

static void add(finding *found, const wg_link *link, double gap) {
    int order = link->drawn ? link->drawn->terms + 1 : 1;
    if (found->count++ == 0 || gap > found->gap)
        *found = (finding){found->count, order, gap, link->from};
}

/* The sagitta of a circle that turns as the chain does. */
static void add_chord(const wg_mesh_builder *builder, const wg_chain *chain, int k, double turn, finding *found) {
    if (chain->links[k].arc < 0 && !chain->links[k].drawn && !builder->mesh->drawn.bulges)
        add(found, &chain->links[k], wg_link_length(&chain->links[k]) * fabs(turn) / 8);
}

/* Inside a Gmsh curve any turn shows that it is bent. */
static void survey_curves(const wg_mesh_builder *builder, const wg_chain *chain, finding found[KINDS]) {
    for (int first = 0, end; first < chain->count; first = end) {
        end = wg_chain_curve_end(chain, first);
        for (int k = first; k < end; k++) {
            const wg_link *link = &chain->links[k];
            double turn = end - first > 1 ? wg_chain_turn(builder, chain, k > first ? k : k + 1) : 0;
            if (link->arc < 0 && link->drawn)
                add(&found[POLYNOMIAL], link, 0);
            else if (link->arc < 0 && turn != 0 && (link->certain || fabs(turn) < 1))
                add(&found[POLYGONAL], link, wg_link_length(link) * fabs(turn) / 8);
        }
    }
}

/* Whether the chain turns gently where link k starts, and not inside a curve or at the end of an arc. */
static bool is_loose_turn(const wg_mesh_builder *builder, const wg_chain *chain, int k) {
    const wg_link *before = &chain->links[k - 1], *link = &chain->links[k];
    return before->arc < 0 && link->arc < 0 && (link->curve < 0 || link->curve != before->curve) &&
           wg_chain_is_smooth(builder, chain, k, WG_GENTLE_TURN);
}

static void survey_runs(const wg_mesh_builder *builder, const wg_chain *chain, finding found[KINDS]) {
    for (int first = 0, end; first < chain->count; first = end) {
        end = first + 1;
        while (end < chain->count && is_loose_turn(builder, chain, end))
            end++;
        bool lines = chain->links[first].curve != WG_NO_CURVE;
        for (int k = first; end - first > (lines ? POLYGON_TURNS : CURVE_TURNS) && k < end; k++)
            add_chord(builder, chain, k, wg_chain_turn(builder, chain, k > first ? k : k + 1),
                      &found[lines ? SEPARATE_LINES : POLYGONAL]);
    }
}

void wg_remark_on_curves(const wg_mesh_builder *builder, const wg_chains *chains, bool recovered) {
    wgmode_mesh *mesh = builder->mesh;
    finding found[KINDS] = {{0}};
    for (int c = 0; c < chains->count; c++) {
        survey_curves(builder, &chains->at[c], found);
        survey_runs(builder, &chains->at[c], found);
    }
    wg_geometry *geometry = recovered ? &mesh->recovered : &mesh->drawn;
    /* Whoever turns recovery off has asked for the approximation. */
    wg_remarks *remarks = recovered ? &geometry->warnings : &geometry->notes;
    const char *why = recovered ? "is not recognised as a circle or an ellipse, so it " : "";
    const finding *f = &found[POLYGONAL];
    if (f->count > 0)
        wg_remark(remarks, &mesh->pool,
                  "a curve near %s %sstays a polygon, about %.0e um off (%d sides in all). The error estimate does "
                  "not count that: mesh it more finely, or with gmsh -order 4",
                  wg_mesh_builder_place(builder, f->place).text, why, f->gap, f->count);
    f = &found[POLYNOMIAL];
    if (f->count > 0)
        wg_remark(f->order < 4 ? remarks : &geometry->notes, &mesh->pool,
                  "a curve near %s %sis followed by the mesh's sides of order %d (%d in all). The error estimate does "
                  "not count their distance from it: compare with a mesh of higher order",
                  wg_mesh_builder_place(builder, f->place).text, why, f->order, f->count);
    f = &found[SEPARATE_LINES];
    if (f->count > 0 && recovered)
        wg_remark(&geometry->notes, &mesh->pool,
                  "the %d separate lines near %s look like a curve, but stay a polygon: if an arc is meant, draw it "
                  "with Circle or Ellipse",
                  f->count, wg_mesh_builder_place(builder, f->place).text);
}
