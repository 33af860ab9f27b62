/* Places on the panel. */
#pragma once

#include "limits/model_values.h"

/* [points], and the window and spots of [crosstalk]. Needs the active area. */
void pb_model_read_geometry(PbIni *ini, PbModel *model);
