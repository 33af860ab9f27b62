/* The items of a model: which there are, how each is set up, and its limits. */
#pragma once

#include "limits/model_values.h"

/* [limits], the items' own sections, [guard_bands] and [notes]. Needs the points and the flicker
 * method. */
void pb_model_read_items(PbIni *ini, PbModel *model);
