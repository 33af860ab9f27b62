/* Patterns and places by the names that people give them, beyond those of the manual. */
#pragma once

#include "limits/model.h"

typedef enum {
    PB_PATCH_UNKNOWN,
    PB_PATCH_NAMED,    /* one of the model's patterns */
    PB_PATCH_LEVELS,   /* a full screen of some red, green and blue levels */
    PB_PATCH_UNNEEDED, /* a colour that no item uses */
    PB_PATCH_VIEWING,
} PbPatchKind;

/* What a row says was on the panel. */
typedef struct {
    PbPatchKind kind;
    PbPattern pattern; /* if it is named */
    double levels[3];  /* in the file's own scale */
    /* A bare G could be gray and a bare B black, unless the file has an R too. */
    bool needs_red;
} PbPatch;

/* Such as "white", "W", "全白", "L127", "R255" or "cyan". */
PbPatch pb_patch_named(const PbModel *model, const char *name);

bool pb_patch_is_red(const PbPatch *patch);

/* Such as "center", "中心", "P5", "Point 5" or "5点". False if the model has no such place. */
bool pb_place_named(const PbModel *model, const char *name, PbPlace *place);

/* A copy in which Chinese words of the trade are English ones between spaces. The caller frees it.
 */
char *pb_words_in_english(const char *text);
