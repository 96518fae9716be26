/* The means to write a loop for vector registers, once for every processor and for real and complex entries. */
#ifndef WG_BASE_LANES_H
#define WG_BASE_LANES_H

#include <stddef.h>
#include <stdint.h> /* for __GLIBC__ */

/* Compiles a function a second time, for 256-bit vectors with fused multiply-add, to be chosen at run time.
 * ThreadSanitizer crashes in the code that chooses, and under AddressSanitizer the second copy is slow to compile. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) &&               \
    !defined(__SANITIZE_ADDRESS__)
#define WG_VECTORISED __attribute__((target_clones("fma", "default")))
#else
#define WG_VECTORISED
#endif

/* Inlined for each constant argument, such as a wg_scalar: the real copy then carries no complex arithmetic. */
#define WG_SPECIALISED static inline __attribute__((always_inline))

enum { WG_LANES = 4 };
typedef double wg_lanes __attribute__((vector_size(WG_LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

#define WG_LANES_AT(address) (*(wg_lanes *)(address))
/* The sum of each of four[]. */
#define WG_SUMS_OF(four)                                                                                               \
    (((wg_lanes){(four)[0][0], (four)[1][0], (four)[2][2], (four)[3][2]} +                                             \
      (wg_lanes){(four)[0][1], (four)[1][1], (four)[2][3], (four)[3][3]}) +                                            \
     ((wg_lanes){(four)[0][2], (four)[1][2], (four)[2][0], (four)[3][0]} +                                             \
      (wg_lanes){(four)[0][3], (four)[1][3], (four)[2][1], (four)[3][1]}))
#define WG_LANES_SUM(lanes) (((lanes)[0] + (lanes)[2]) + ((lanes)[1] + (lanes)[3]))
/* Of two complex numbers. */
#define WG_PARTS_SWAPPED(lanes) ((wg_lanes){(lanes)[1], (lanes)[0], (lanes)[3], (lanes)[2]})

#endif
