/* A judged item as JSON and as text. */
#pragma once

#include "common/json.h"
#include "common/text/number.h"
#include "limits/judge.h"

json_t *pb_item_to_json(const PbItem *item);

/* An item's figures as people are shown them: ">= " marks a lower bound, "<= " an upper one, and "~
 * " an estimate. */
typedef struct {
    PbNumberText value, min, typ, max;
    PbNumberText uncertainty; /* "-" if it is not stated */
} PbItemTexts;

PbItemTexts pb_item_texts(const PbItem *item);
