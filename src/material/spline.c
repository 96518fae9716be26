#include "material/spline.h"

#include <math.h>

/* The slope at an end of the polynomial through its nearest four knots. `step` is +1 or -1. */
static double end_slope(int count, const double *knots, const double *secants, int step) {
    int first = step > 0 ? 0 : count - 1, terms = count < 4 ? count - 1 : 3;
    double x[4], differences[3], slope = 0, product = 1;
    for (int k = 0; k <= terms; k++)
        x[k] = knots[first + step * k];
    for (int k = 0; k < terms; k++)
        differences[k] = secants[first + step * k - (step < 0)];
    for (int level = 1; level <= terms; level++) {
        slope += product * differences[0];
        product *= x[0] - x[level];
        for (int k = 0; k + level < terms; k++)
            differences[k] = (differences[k + 1] - differences[k]) / (x[k + level + 1] - x[k]);
    }
    return slope;
}

/* A spline rings beside a step. Three times the smaller secant is the steepest slope that keeps a piece monotone. Near
 * a smooth extremum, where the bends at three knots agree in sign, the smallest bend is allowed as well. */
static double without_ringing(int count, const double *secants, int k, double slope) {
    double before = secants[k > 0 ? k - 1 : 0], after = secants[k < count - 1 ? k : k - 1];
    double least = INFINITY, most = -INFINITY;
    int centre = k < 2 ? 2 : k > count - 3 ? count - 3 : k;
    for (int m = centre - 1; m <= centre + 1; m++)
        if (m > 0 && m < count - 1) {
            least = fmin(least, secants[m] - secants[m - 1]);
            most = fmax(most, secants[m] - secants[m - 1]);
        }
    double bend = count < 3 ? 0 : fmax(0, fmax(least, -most));
    double monotone = before * after > 0 && slope * after > 0 ? fmin(fabs(before), fabs(after)) : 0;
    return copysign(fmin(fabs(slope), 3 * fmax(monotone, bend)), slope);
}

/* A continuous second derivative needs b s[k-1] + 2 (a + b) s[k] + a s[k+1] = 3 (b secant[k-1] + a secant[k]),
 * where a and b are the intervals before and after knot k. */
void wg_spline_slopes(int count, const double *knots, const double *values, size_t stride, double *slopes,
                      double *work) {
    double *secants = work, *uppers = work + count;
    for (int k = 0; k + 1 < count; k++)
        secants[k] = (values[(k + 1) * stride] - values[k * stride]) / (knots[k + 1] - knots[k]);
    slopes[0] = end_slope(count, knots, secants, 1);
    slopes[(count - 1) * stride] = end_slope(count, knots, secants, -1);
    uppers[0] = 0;
    for (int k = 1; k + 1 < count; k++) {
        double a = knots[k] - knots[k - 1], b = knots[k + 1] - knots[k], pivot = 2 * (a + b) - b * uppers[k - 1];
        uppers[k] = a / pivot;
        slopes[k * stride] = (3 * (b * secants[k - 1] + a * secants[k]) - b * slopes[(k - 1) * stride]) / pivot;
    }
    for (int k = count - 2; k > 0; k--)
        slopes[k * stride] -= uppers[k] * slopes[(k + 1) * stride];
    for (int k = 0; k < count; k++)
        slopes[k * stride] = without_ringing(count, secants, k, slopes[k * stride]);
}
