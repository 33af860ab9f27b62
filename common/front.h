/* All that the engine and the drivers know of whoever is watching: a terminal, a page or a test. */
#pragma once

#include "common/reading.h"

typedef enum {
    PB_ASK_LOAD_PANEL,
    PB_ASK_CLOSE_PROBE,
    PB_ASK_OPEN_PROBE,
    PB_ASK_PLACE_PROBE,
    PB_ASK_AIM_PROBE,
    PB_ASK_SHOW_PATTERN,
    PB_ASK_PANEL_LIGHT,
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
} PbProgress;

typedef struct PbFront PbFront;
struct PbFront {
    /* Must not block. */
    void (*progress)(PbFront *front, const PbProgress *progress);
    /* Blocks until the operator says it is done. Fails with PB_ERROR_ABORTED. */
    bool (*ask)(PbFront *front, const PbQuestion *question, GError **error);
};
