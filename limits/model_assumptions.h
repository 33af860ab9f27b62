/* Which settings are in force, and which of them the datasheet does not vouch for. */
#pragma once

#include "limits/model_values.h"

/* Fills model->settings and reads [assumed]. Comes last, when every default is known. */
void pb_model_read_assumptions(PbIni *ini, PbModel *model);
