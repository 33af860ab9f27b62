/* All that the engine and the drivers know of whoever is watching: a terminal, a page or a test. */
#pragma once

#include "common/optics/reading.h"

typedef enum {
    PB_ASK_LOAD_PANEL,
    PB_ASK_CLOSE_PROBE,
    PB_ASK_OPEN_PROBE,
    PB_ASK_PLACE_PROBE,
    PB_ASK_AIM_PROBE,
    PB_ASK_SHOW_PATTERN,
    PB_ASK_LIGHT_OFF,
    PB_ASK_LIGHT_ON,
    PB_ASK_MEND_FAULT,
} PbQuestionKind;

typedef struct {
    PbQuestionKind kind;
    const char *text; /* a whole instruction, such as "Turn the probe's ring to 0-CAL." */
} PbQuestion;

typedef struct {
    const char *serial;
    size_t done, total; /* readings */
    const char *activity;
    double warmup_left_s; /* 0 unless the panel is warming up */
    const PbAcquisition
        *next; /* what is about to be read, and the role that reads it; or both NULL */
    const char *role;
    const GPtrArray *readings; /* of PbReading, so far */
} PbProgress;

typedef struct PbUi PbUi;
struct PbUi {
    /* Must not block. */
    void (*progress)(PbUi *ui, const PbProgress *progress);
    /* Blocks until the operator says it is done. Fails with PB_ERROR_ABORTED. */
    bool (*ask)(PbUi *ui, const PbQuestion *question, GError **error);
};
