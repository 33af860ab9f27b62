/* What sampling can have folded onto the flicker's frequency. */
#pragma once

#include "common/optics/waveform.h"

/* The largest amplitude, in the record's unit, that an alias within a stretch of `seconds` can have
 * at `hz`; 0 if the record follows its signal.
 *
 * Light that jumps within one sample, as PWM does, has harmonics beyond half the sample rate. A
 * smooth signal beyond that rate leaves no trace: only a record at another rate can show it. */
double pb_alias_amplitude(const PbWaveform *waveform, double hz, double seconds);
