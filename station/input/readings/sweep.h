/* The grays that a model needs, out of a sweep at the centre. */
#pragma once

#include "station/input/readings/unit.h"

/* Makes readings of them. Those of gamma are interpolated where the sweep lacks them. */
void pb_sweep_add_readings(PbUnitBuilder *builder);
