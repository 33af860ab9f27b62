/* What a driver provides. docs/architecture.md says how to add one. */
#pragma once

#include "common/optics/reading.h"
#include "common/text/ini.h"
#include "instruments/links/link.h"

typedef struct PbDevice PbDevice;
typedef struct PbDriver PbDriver;
typedef struct PbEmulatorKind PbEmulatorKind;

typedef enum {
    PB_ZEROING_NONE,
    PB_ZEROING_BY_HAND, /* someone must shut the light out first */
    PB_ZEROING_SHUTTER,
} PbZeroing;

typedef struct {
    PbLight light;
    double fma_percent;
    bool wants_zero;      /* the reading is valid, but the meter asks to be zeroed */
    bool is_under_range;  /* below the guaranteed range: a figure, but of unknown accuracy */
    char remark[240];     /* a warning that came with it, or "" */
    PbSpectrum *spectrum; /* the caller's; NULL unless the station file asks for spectra */
} PbMeterSample;

/* Where the stage's point of reference is to go, so that a probe faces a place. */
typedef struct {
    double x, y;       /* as fractions of the active area; an offset may put them outside it */
    double x_mm, y_mm; /* from its top left */
    const char *place; /* these two are for an operator: "point 3" */
    const char *probe; /* "the meter's probe" */
} PbTarget;

typedef enum { PB_OUTPUT_VDD, PB_OUTPUT_BACKLIGHT } PbSupplyOutput;

typedef struct {
    PbZeroing zeroing;
    bool (*zero)(PbDevice *device, GError **error); /* NULL with PB_ZEROING_NONE */
    /* Each may add a remark and a spectrum to `sample`. The second may be NULL. */
    bool (*read_light)(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error);
    bool (*read_fma)(PbDevice *device, double refresh_hz, PbMeterSample *sample, GError **error);
} PbMeterOps;

typedef struct {
    bool (*show)(PbDevice *device, const PbPattern *pattern, PbPixels pixels, GError **error);
    /* Switches the video signal, if `can_switch` says so. Both may be NULL. */
    bool (*can_switch)(const PbDevice *device);
    bool (*switch_video)(PbDevice *device, bool on, GError **error);
    bool (*can_show)(const PbDevice *device, const PbPattern *pattern); /* NULL if it shows any */
    void (*choose_model)(PbDevice *device, const char *name);           /* may be NULL */
    bool (*find_panel)(PbDevice *device, GError **error);               /* NULL if it cannot tell */
} PbPatternOps;

typedef struct {
    bool (*move)(PbDevice *device, const PbTarget *target, GError **error);
} PbStageOps;

typedef struct {
    bool (*aim)(PbDevice *device, const PbPlace *place, GError **error);
} PbGoniometerOps;

typedef struct {
    PbWaveform *(*capture)(PbDevice *device, const PbAcquisition *what, GError **error);
} PbWaveformOps;

typedef struct {
    bool (*prepare)(PbDevice *device, double volts, double limit_a, GError **error);
    bool (*switch_output)(PbDevice *device, PbSupplyOutput output, bool on, GError **error);
    bool (*read)(PbDevice *device, PbReadKind kind, double *value, GError **error);
} PbSupplyOps;

typedef enum { PB_WIRE_ADDRESS, PB_WIRE_PROGRAM, PB_WIRE_NONE } PbWire;

struct PbDriver {
    const char *name;
    PbWire wire;
    PbSerialSettings serial;
    const char *line_end; /* of what is sent */
    double timeout_s, reading_s;
    size_t state_size;
    const PbEmulatorKind *emulator;
    bool opens_unheard; /* `start` may succeed with no instrument there */

    /* Each of these may be NULL. */
    void (*configure)(PbDevice *device, PbIni *ini, const char *section);
    bool (*start)(PbDevice *device, GError **error);
    /* Proves by a fresh exchange that no old answer is on its way. A driver without it cannot go
     * on after a failed exchange until it is opened again. */
    bool (*resynchronize)(PbDevice *device, GError **error);
    /* Fails if what it was last told to do no longer holds. Asks the instrument little or nothing.
     */
    bool (*confirm)(PbDevice *device, GError **error);
    /* Also called after a `start` that failed, and while it is out of step. */
    void (*stop)(PbDevice *device);
    void (*clear)(PbDevice *device); /* frees what `configure` made */

    /* The roles it can take. */
    const PbMeterOps *meter;
    const PbPatternOps *pattern;
    const PbStageOps *stage;
    const PbGoniometerOps *goniometer;
    const PbWaveformOps *waveform;
    const PbSupplyOps *supply;
};
