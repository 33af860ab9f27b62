/* Patches: small windows, which a probe sees only if it is at the right place. */
#pragma once

#include "station/bench/proof/pass.h"

/* The side of a patch on this bench and panel. */
double pb_patch_size_mm(const PbPass *pass);

/* Dark on white, or white on dark. */
PbPattern pb_patch_at(const PbPass *pass, const PbPlace *place, double refresh_hz, bool is_dark);

/* False where the operator puts the pictures up, or the generator holds only some. */
bool pb_patch_can_be_shown(const PbPass *pass);

/* The larger of the distances across and down. */
double pb_places_apart_mm(const PbModel *model, const PbPlace *a, const PbPlace *b);
