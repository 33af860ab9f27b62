/* The patterns and places that a model's procedures use, and their names in readings files. */
#pragma once

#include "limits/model.h"

/* A full screen of one gray level: "black", "white" or "gray_N". */
PbPattern pb_model_gray(const PbModel *model, int level);
PbPattern pb_model_color(const PbModel *model, PbColor color);

/* "gray", and with the n-th window level "gray_window" or "gray_window_2". */
PbPattern pb_model_crosstalk_background(const PbModel *model);
PbPattern pb_model_crosstalk_window(const PbModel *model, size_t index);

PbPattern pb_model_flicker(const PbModel *model);

/* "response", between black and white; and "response_A_B", between two gray levels. */
PbPattern pb_model_response(const PbModel *model);
PbPattern pb_model_gray_to_gray(const PbModel *model, int low, int high);

/* By name, in any letter case. False if there is none. */
bool pb_model_pattern(const PbModel *model, const char *name, PbPattern *pattern);
bool pb_model_place(const PbModel *model, const char *name, PbPlace *place);

/* The names that have no number in them, for messages. */
extern const char *const PB_PATTERN_NAMES[];
