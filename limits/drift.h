/* How far an item's value may move between two measurements of one panel. */
#pragma once

#include "limits/judge.h"

/* In the item's unit: a few times what a sound bench and a steady panel vary by from day to day. */
double pb_item_usual_drift(const PbItem *item);
