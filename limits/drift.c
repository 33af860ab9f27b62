#include "limits/drift.h"

#include <math.h>

typedef struct {
    double amount, share;
} Drift;

double pb_item_usual_drift(const PbItem *item) {
    static const Drift BY_QUANTITY[] = {[PB_MEAN_LUMINANCE] = {0, 0.03},
                                        [PB_LUMINANCE_SPREAD] = {0, 0.03},
                                        [PB_COLOR_SPREAD] = {0.002, 0},
                                        [PB_CHROMATICITY_X] = {0.003, 0},
                                        [PB_CHROMATICITY_Y] = {0.003, 0},
                                        [PB_GAMUT] = {1.5, 0},
                                        [PB_CCT] = {0, 0.04},
                                        [PB_DUV] = {0.002, 0},
                                        [PB_CROSSTALK_PERCENT] = {0.3, 0},
                                        [PB_FLICKER_LEVEL] = {2, 0},
                                        [PB_ANGLE_AT_CR10] = {3, 0},
                                        [PB_ANGLE_AT_CR5] = {3, 0},
                                        [PB_GAMMA_EXPONENT] = {0.05, 0}};
    const PbItemKind *const kind = pb_item_kind(item->name);
    const Drift listed = kind && (size_t)kind->quantity < G_N_ELEMENTS(BY_QUANTITY)
                             ? BY_QUANTITY[kind->quantity]
                             : (Drift){0, 0};
    return listed.amount > 0 ? listed.amount
                             : (listed.share > 0 ? listed.share : 0.1) * fabs(item->value);
}
