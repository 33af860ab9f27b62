/* The `text` driver as a meter. */
#pragma once

#include "instruments/driver/dialog.h"

typedef struct {
    PbDialog dialog;
    char *trigger;
    GRegex *reply, *ignored;
    double scale; /* to cd/m2 */
} PbTextMeter;

/* Its own keys, after those of the dialog. */
void pb_text_meter_configure(PbDevice *device, PbIni *ini, const char *section);
void pb_text_meter_clear(PbTextMeter *meter);

extern const PbMeterOps PB_TEXT_METER_OPS;
