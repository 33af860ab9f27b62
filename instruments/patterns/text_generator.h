/* The `text` driver as a generator that holds its patterns and timings by number or by name. */
#pragma once

#include "instruments/driver/dialog.h"

typedef struct {
    PbDialog dialog;
    char *show, *timing, *video_on, *video_off; /* all but the first may be NULL */
    PbExpectedReply reply;
    double only_hz;     /* its refresh rate, where it has no `timing` */
    GHashTable *stored; /* what stands for {}, by "section/key" */
    char *section;      /* of the panel model in hand; may be NULL */
    char *loaded;       /* the timing last sent; NULL if it is not known */
} PbTextGenerator;

/* Its own keys after those of the dialog, and the sections [patterns] and [patterns MODEL]. */
void pb_text_generator_configure(PbDevice *device, PbIni *ini, const char *section);
void pb_text_generator_clear(PbTextGenerator *generator);

/* Forgets which timing it has. */
void pb_text_generator_reset(PbTextGenerator *generator);

extern const PbPatternOps PB_TEXT_GENERATOR_OPS;
