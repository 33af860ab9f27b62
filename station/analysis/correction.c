#include "station/analysis/correction.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>
#include <math.h>

enum { WHITE = 3 };

static bool invert(double matrix[9], double inverse[9]) {
    size_t order[3];
    gsl_permutation permutation = {3, order};
    gsl_matrix_view view = gsl_matrix_view_array(matrix, 3, 3);
    gsl_matrix_view result = gsl_matrix_view_array(inverse, 3, 3);
    int sign = 0;
    gsl_linalg_LU_decomp(&view.matrix, &permutation, &sign);
    return fabs(gsl_linalg_LU_det(&view.matrix, sign)) > 1e-6 &&
           gsl_linalg_LU_invert(&view.matrix, &permutation, &result.matrix) == 0;
}

static void multiply(const double *left, const double *right, size_t columns, double *product) {
    const gsl_matrix_const_view a = gsl_matrix_const_view_array(left, 3, 3);
    const gsl_matrix_const_view b = gsl_matrix_const_view_array(right, 3, columns);
    gsl_matrix_view c = gsl_matrix_view_array(product, 3, columns);
    gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, &a.matrix, &b.matrix, 0, &c.matrix);
}

/* The primaries' (x, y, z) as columns, each scaled by its share in white. */
static bool find_primaries(const PbLight lights[4], double primaries[9]) {
    double columns[9];
    double inverse[9];
    for (size_t i = 0; i < 3; i++) {
        primaries[i] = columns[i] = lights[i].xy.x;
        primaries[3 + i] = columns[3 + i] = lights[i].xy.y;
        primaries[6 + i] = columns[6 + i] = 1 - lights[i].xy.x - lights[i].xy.y;
    }
    if (!invert(columns, inverse))
        return false;
    const PbChromaticity white = lights[WHITE].xy;
    double shares[3];
    multiply(inverse, (const double[]){white.x, white.y, 1 - white.x - white.y}, 1, shares);
    for (size_t i = 0; i < 9; i++)
        primaries[i] *= shares[i % 3];
    return true;
}

bool pb_correction_find(const PbLight reference[4], const PbLight meter[4],
                        PbCorrection *correction) {
    double wanted[9];
    double seen[9];
    double inverse[9];
    if (!find_primaries(reference, wanted) || !find_primaries(meter, seen) ||
        !invert(seen, inverse))
        return false;
    multiply(wanted, inverse, 3, correction->matrix);
    const double gain = reference[WHITE].luminance_cd_m2 /
                        pb_correction_apply(correction, meter[WHITE]).luminance_cd_m2;
    for (size_t i = 0; i < 9; i++)
        correction->matrix[i] *= gain;
    return isfinite(gain);
}

PbLight pb_correction_apply(const PbCorrection *correction, PbLight light) {
    const bool has_color = !isnan(light.xy.x);
    const PbXyz xyz =
        pb_xyz_from_light(has_color ? light : (PbLight){light.luminance_cd_m2, {0.313, 0.329}});
    double corrected[3];
    multiply(correction->matrix, (const double[]){xyz.X, xyz.Y, xyz.Z}, 1, corrected);
    const PbLight result = pb_light_from_xyz((PbXyz){corrected[0], corrected[1], corrected[2]});
    return has_color ? result : (PbLight){result.luminance_cd_m2, light.xy};
}
