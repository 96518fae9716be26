#include "eigen/subspace.h"

#include "base/error.h"

#include <math.h>
#include <string.h>

/* The Rayleigh quotient squares it. */
static const double growth_tolerance = 1e-8;
enum { PEEK_BASIS = 8, PEEK_RESTARTS = 100 };

static size_t vector_length(const wg_subspace *space) {
    return space->op.scalar * (size_t)space->op.size;
}

wgmode_status wg_subspace_open(wg_subspace *space, const wg_operator *op, const double *by_product, int by_product_size,
                               wgmode_error *error) {
    *space = (wg_subspace){.op = *op, .by_product = by_product, .by_product_size = by_product_size};
    if (!WG_TAKE(&space->pool, space->start, vector_length(space)) ||
        !WG_TAKE(&space->pool, space->work, vector_length(space)))
        return WG_NO_MEMORY(error);
    return WGMODE_OK;
}

void wg_subspace_close(wg_subspace *space) {
    wg_pool_release(&space->pool);
}

static bool reserve(wg_subspace *space, int count) {
    if (count <= space->capacity)
        return true;
    size_t capacity = (size_t)(count == space->op.size ? count : 2 * count), scalar = space->op.scalar;
    size_t kept = (size_t)space->count, by_product_length = scalar * space->by_product_size;
    double *basis, *by_products, *projection;
    if (!WG_TAKE(&space->pool, basis, capacity * vector_length(space)) ||
        !WG_TAKE(&space->pool, by_products, capacity * by_product_length) ||
        !WG_TAKE(&space->pool, projection, scalar * capacity * capacity) ||
        !WG_TAKE(&space->pool, space->overlaps, scalar * capacity))
        return false;
    if (kept > 0) {
        memcpy(basis, space->basis, kept * vector_length(space) * sizeof *basis);
        memcpy(by_products, space->by_products, kept * by_product_length * sizeof *basis);
    }
    for (size_t j = 0; j < kept; j++)
        memcpy(projection + scalar * capacity * j, space->projection + scalar * space->capacity * j,
               scalar * kept * sizeof *basis);
    space->basis = basis;
    space->by_products = by_products;
    space->projection = projection;
    space->capacity = (int)capacity;
    return true;
}

/* Twice, since the image of a vector may lie almost wholly in the subspace. */
static void deflate(const wg_subspace *space, double *x) {
    for (int pass = 0; pass < 2 && space->count > 0; pass++) {
        wg_gemv(space->op.scalar, WG_ADJOINT, space->op.size, space->count, 1, space->basis, x, 0, space->overlaps);
        wg_gemv(space->op.scalar, WG_PLAIN, space->op.size, space->count, -1, space->basis, space->overlaps, 1, x);
    }
}

static void apply_deflated(void *context, const double *in, double *out) {
    const wg_subspace *space = context;
    space->op.apply(space->op.context, in, out);
    deflate(space, out);
}

/* Knuth's MMIX generator: the same command must give the same digits. */
static void choose_start(wg_subspace *space) {
    for (size_t k = 0; !space->has_start && k < vector_length(space); k++) {
        space->seed = space->seed * 6364136223846793005U + 1442695040888963407U;
        space->start[k] = (double)(space->seed >> 11) * 0x1p-52 - 1;
    }
    deflate(space, space->start);
}

/* Applies the operator to the vectors from `first` on, for their columns of the projection and their by-products. */
static void project_from(wg_subspace *space, int first) {
    size_t scalar = space->op.scalar, by_product_length = scalar * space->by_product_size;
    for (size_t j = (size_t)first; j < (size_t)space->count; j++) {
        space->op.apply(space->op.context, space->basis + j * vector_length(space), space->work);
        memcpy(space->by_products + j * by_product_length, space->by_product, by_product_length * sizeof(double));
        wg_gemv(scalar, WG_ADJOINT, space->op.size, space->count, 1, space->basis, space->work, 0,
                space->projection + scalar * space->capacity * j);
    }
}

static wgmode_status take_whole_space(wg_subspace *space, wgmode_error *error) {
    space->count = space->capacity = 0;
    if (!reserve(space, space->op.size))
        return WG_NO_MEMORY(error);
    space->count = space->op.size;
    for (size_t j = 0; j < (size_t)space->count; j++)
        wg_put(space->op.scalar, space->basis, j * space->op.size + j, 1);
    project_from(space, 0);
    space->complete = true;
    return WGMODE_OK;
}

static void append(wg_subspace *space, const wg_arnoldi_answer *answer) {
    size_t length = vector_length(space);
    int first = space->count;
    for (size_t j = 0; j < (size_t)answer->count; j++) {
        double *vector =
            memcpy(space->basis + length * space->count, answer->basis + length * j, length * sizeof(double));
        deflate(space, vector);
        double scale = 1 / wg_norm(length, vector);
        for (size_t k = 0; k < length; k++)
            vector[k] *= scale;
        space->count++;
    }
    project_from(space, first);
}

static wgmode_status search(wg_subspace *space, wg_arnoldi_request request, wg_pool *pool, wg_arnoldi_answer *answer,
                            wgmode_error *error) {
    choose_start(space);
    space->has_start = false;
    request.start = space->start;
    wg_operator deflated = {space->op.scalar, space->op.size, apply_deflated, space, space->op.sharers};
    return wg_arnoldi(&deflated, &request, pool, answer, error);
}

wgmode_status wg_subspace_grow(wg_subspace *space, int wanted, wg_effort effort, wgmode_error *error) {
    if (space->complete)
        return WGMODE_OK;
    /* ARPACK tests for convergence only when its basis is full, so a small one stops sooner. */
    static const int spare_vectors[] = {[WG_GLANCE] = 3, [WG_QUICK] = 10, [WG_PATIENT] = 36};
    static const int restarts[] = {[WG_GLANCE] = 20, [WG_QUICK] = 5, [WG_PATIENT] = 60};
    int basis_size = 2 * wanted + spare_vectors[effort], max_restarts = restarts[effort];
    /* Up to half of the space may be the operator's kernel. */
    if (2 * (space->count + basis_size + PEEK_BASIS) > space->op.size)
        return take_whole_space(space, error);
    wg_pool pool = {0};
    wg_arnoldi_answer answer;
    wgmode_status status = search(space, (wg_arnoldi_request){wanted, basis_size, max_restarts, growth_tolerance, NULL},
                                  &pool, &answer, error);
    if (status == WGMODE_OK && !reserve(space, space->count + answer.count))
        status = WG_NO_MEMORY(error);
    if (status == WGMODE_OK)
        append(space, &answer);
    wg_pool_release(&pool);
    return status;
}

wgmode_status wg_subspace_peek(wg_subspace *space, double tolerance, double complex *next, wgmode_error *error) {
    *next = 0;
    if (space->complete)
        return WGMODE_OK;
    *next = NAN;
    if (2 * (space->count + PEEK_BASIS) > space->op.size)
        return WGMODE_OK;
    wg_pool pool = {0};
    wg_arnoldi_answer answer;
    wgmode_status status =
        search(space, (wg_arnoldi_request){1, PEEK_BASIS, PEEK_RESTARTS, tolerance, NULL}, &pool, &answer, error);
    if (status == WGMODE_OK && answer.count > 0) {
        *next = answer.values[0];
        memcpy(space->start, answer.basis, vector_length(space) * sizeof(double));
        space->has_start = true;
    }
    wg_pool_release(&pool);
    return status;
}

void wg_subspace_combine(const wg_subspace *space, const double complex *coordinates, double complex *out) {
    if (space->op.scalar == WG_COMPLEX)
        wg_gemv(WG_COMPLEX, WG_PLAIN, space->by_product_size, space->count, 1, space->by_products,
                (const double *)coordinates, 0, (double *)out);
    else
        wg_gemm(WG_REAL, WG_PLAIN, WG_TRANSPOSED, 2, space->by_product_size, space->count, 1,
                (const double *)coordinates, 2, space->by_products, space->by_product_size, 0, (double *)out, 2);
}
