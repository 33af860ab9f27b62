/* Every kind of item that can be measured and given limits. */
#pragma once

#include "common/text/ini.h"
#include "limits/methods.h"

typedef enum {
    PB_MEAN_LUMINANCE,
    PB_LUMINANCE_SPREAD,
    PB_COLOR_SPREAD,
    PB_CONTRAST_RATIO,
    PB_CHROMATICITY_X, /* variant: a PbColor */
    PB_CHROMATICITY_Y, /* the same */
    PB_GAMUT,          /* variant: 0 over NTSC, 1 over sRGB */
    PB_CCT,
    PB_DUV,
    PB_CROSSTALK_PERCENT,
    PB_FLICKER_LEVEL,
    PB_RISE_TIME,
    PB_FALL_TIME,
    PB_TOTAL_TIME,
    PB_ANGLE_AT_CR10, /* variant: a PbDirection */
    PB_ANGLE_AT_CR5,  /* the same */
    PB_SUPPLY_CURRENT,
    PB_SUPPLY_POWER,
    PB_GAMMA_EXPONENT,
    PB_MEAN_GRAY_TIME,
    PB_LONGEST_GRAY_TIME,
    PB_BLACK_LUMINANCE,
    PB_CHROMATICITY_U, /* variant: a PbColor */
    PB_CHROMATICITY_V, /* the same */
    PB_GRAY_COLOR_SHIFT,
    PB_ANGLE_AT_CONTRAST, /* variant: a PbDirection; the contrast ends the item's name */
    PB_ANGLE_SUM,         /* the same, for that direction and the one after it */
} PbQuantity;

/* Which way a panel is better. An item limited on its good side only is a slip of the columns. */
typedef enum { PB_NEITHER, PB_HIGHER, PB_LOWER } PbBetter;

typedef struct {
    const char *name;
    PbProcedureId procedure;
    PbQuantity quantity;
    int variant;
    const char *unit;
    int decimals;
    PbRange possible; /* a limit outside it has the wrong unit or sign */
    PbBetter better;
    bool only_if_listed; /* otherwise its procedure reports it even with no row in [limits] */
    bool has_family;     /* NAME_anything is a further item, set up in a section of that name */
} PbItemKind;

/* In the order of reports, and ending in a row whose name is NULL. */
extern const PbItemKind PB_ITEM_KINDS[];

/* Whether `name` is NAME_anything of a kind that has a family. */
bool pb_item_is_of_family(const PbItemKind *kind, const char *name);

/* The contrast ratio that ends the name of a viewing angle, such as view_up_cr100; else 0. */
int pb_item_contrast(const char *name);

/* Whether its items are its name and a contrast ratio, and exist by their row in [limits]. */
bool pb_item_kind_takes_contrast(const PbItemKind *kind);

/* The kind of an item of that name, or NULL. */
const PbItemKind *pb_item_kind(const char *name);

/* Orders items' names as reports list them, like strcmp(). */
int pb_item_name_compare(const char *a, const char *b);
