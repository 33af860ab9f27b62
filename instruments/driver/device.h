/* An instrument in one role of a bench: its settings and its state. It is made and opened by
 * instruments/connection.h, and worked through instruments/roles.h. */
#pragma once

#include "common/json.h"
#include "instruments/driver/driver.h"
#include "instruments/driver/role.h"
#include "instruments/driver/ui.h"
#include "instruments/links/address.h"
#include "instruments/links/channel.h"

typedef struct PbEmulator PbEmulator;
typedef struct PbReplay PbReplay;
typedef struct PbScene PbScene;

/* What the devices of a bench share. It outlives them. */
typedef struct {
    PbClock clock;
    PbUi *ui;
    char *folder;   /* of the station file */
    PbScene *scene; /* what emulators inside the program look at */
    /* If set, each new link goes through it. It returns a link that owns the one it was given. */
    PbLink *(*wrap_link)(PbLink *link, const PbDevice *device, void *data);
    void *wrap_data;
} PbDeviceContext;

/* What an instrument says of itself; "" where it does not. */
typedef struct {
    char maker[48], model[48], serial[48], firmware[48];
} PbIdentity;

/* An emulator gives this as its serial number, which marks the results as simulated. */
#define PB_SIMULATED_SERIAL "SIMULATED"

struct PbDevice {
    const PbDriver *driver;
    PbRole role;
    PbDeviceContext *context;
    char *where;   /* the address or command as written; "" if there is none */
    char *command; /* NULL unless it is another program */
    PbAddress address;
    double timeout_s;
    double reading_s;        /* what a reading usually takes, for the expected cycle time */
    double resolution_cd_m2; /* the least luminance that a meter resolves; NAN in other roles */
    double offset_mm[2];     /* of a probe from the stage's point of reference: right, down */

    bool is_open;
    bool out_of_step;   /* an exchange failed, and its answer may yet come */
    bool is_recovering; /* it is being opened again after a fault, and gets little time to answer */
    PbChannel *channel; /* NULL while closed, and for a driver without a wire */
    PbEmulator *emulator;    /* at the address "sim", once opened; else NULL */
    PbReplay *replay;        /* the same for "replay:" */
    guint last_reading_hash; /* of its line, and the time it took: see pb_exchange_check_echo() */
    double last_reading_s;
    PbIdentity identity;
    json_t *settings;         /* those in force since it was opened, by name, as text */
    char expected_serial[48]; /* from the station file, or else from the first opening; or "" */
    void *state; /* the driver's own, zeroed at first and kept from one opening to the next */
};

/* Such as "meter ca210 on /dev/ttyUSB0". The caller frees it. */
char *pb_device_name(const PbDevice *device);

/* Notes a setting that can change a result, for the record of each run. */
void pb_device_record(PbDevice *device, const char *name, const char *value);

/* The same for one that was sent, but that the instrument does not tell back. */
void pb_device_record_unconfirmed(PbDevice *device, const char *name, const char *value);

/* The same for each text and number of an object, which may be NULL. */
void pb_device_record_all(PbDevice *device, json_t *settings);

/* Its role, driver, address, identity and settings. */
json_t *pb_device_to_json(const PbDevice *device);

/* Puts that name before *error. Is `succeeded`, for `return pb_device_report(...)`. */
bool pb_device_report(const PbDevice *device, bool succeeded, GError **error);

/* Whether it is an emulator inside the program or a trace, or says that it is an emulator. */
bool pb_device_is_simulated(const PbDevice *device);

/* Whether it is an operator who does its work. */
bool pb_device_is_manual(const PbDevice *device);
