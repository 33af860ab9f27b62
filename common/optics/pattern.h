/* Test patterns: what they are, and the level of each of their sub-pixels. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    PB_PATTERN_SOLID,
    PB_PATTERN_WINDOW,
    PB_PATTERN_SUBCHECKER,
    PB_PATTERN_ALTERNATE,
    PB_PATTERN_GRAY_BARS,
} PbPatternKind;

/* Which sub-pixels share a polarity under a panel's inversion scheme. */
typedef enum { PB_LAYOUT_DOT, PB_LAYOUT_TWO_DOT, PB_LAYOUT_COLUMN, PB_LAYOUT_ROW } PbLayout;
extern const char *const PB_LAYOUT_NAMES[];

typedef struct {
    int level[3]; /* red, green, blue, 0 to 255 */
} PbRgb;

typedef struct {
    int width, height;
} PbPixels;

/* Fields that a kind does not use are zero. */
typedef struct {
    char name[24]; /* as in a readings file; no part of the pattern's identity */
    PbPatternKind kind;
    double refresh_hz;
    PbRgb first;    /* the solid, the background, the lit cells or the first picture */
    PbRgb second;   /* the window, the other cells or the other picture */
    double rect[4]; /* the window's x0, y0, x1, y1 as fractions */
    PbLayout layout;
    int frames; /* for which each picture is held */
} PbPattern;

PbRgb pb_gray(int level);

/* Whether both put the same pixels on the panel at the same rate. */
bool pb_pattern_equal(const PbPattern *a, const PbPattern *b);

/* Whether a sub-pixel is among the lit cells of a layout. `channel` is 0 for red to 2 for blue. */
bool pb_layout_is_lit(PbLayout layout, int x, int y, int channel);

/* A pixel of the pattern on a panel of that size. Only `alternate` depends on the frame. */
PbRgb pb_pattern_pixel(const PbPattern *pattern, PbPixels size, int x, int y, int frame);

/* All of its pixels, row by row, as 0x00RRGGBB. The caller frees them. */
uint32_t *pb_pattern_render(const PbPattern *pattern, PbPixels size, int frame);

/* In words, for an operator who must put it up by hand. The caller frees it. */
char *pb_pattern_describe(const PbPattern *pattern);

/* The form of the `command` protocol, which has neither the name nor the refresh rate. */
json_t *pb_pattern_to_json(const PbPattern *pattern);
bool pb_pattern_from_json(json_t *json, PbPattern *pattern);
