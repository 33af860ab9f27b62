/* The libusb code itself, against devices that umockdev makes of our emulators. */
#include "instruments/drivers.h"
#include "instruments/emulators/emulator.h"
#include "instruments/links/usb.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/settings.h"

#include <errno.h>
#include <linux/usbdevice_fs.h>
#include <sys/ioctl.h>
#include <umockdev.h>

typedef struct {
    UMockdevIoctlData *urb, *buffer;
    bool is_done;
} Transfer;

typedef struct {
    PbEmulator *emulator;
    bool is_tmc;
    GQueue transfers;
    GByteArray *ready; /* USBTMC: the reply that was asked for, with its header */
    bool has_open_request, is_halted;
    atomic_int aborts, clears;
    /* How it misbehaves. */
    atomic_bool loses_a_reply;
    atomic_bool needs_padding, needs_reset, is_mute, is_unplugged;
    atomic_int open_error;
    atomic_int commands_until_unplugged;
} Gadget;

static struct usbdevfs_urb *urb_of(const Transfer *transfer) {
    return (struct usbdevfs_urb *)transfer->urb->data;
}

static void take_tmc(Gadget *gadget, const guint8 *bytes, int size) {
    GString *output = gadget->emulator->output;
    guint32 length = bytes[4] | bytes[5] << 8 | bytes[6] << 16;
    g_assert(size % 4 == 0 && bytes[1] != 0 && (bytes[1] ^ bytes[2]) == 0xFF);
    if (bytes[0] == 1) {
        g_assert(bytes[8] == 1 && 12 + length <= (guint32)size);
        pb_emulator_feed(gadget->emulator, (const char *)bytes + 12, length);
        return;
    }
    g_assert(bytes[0] == 2);
    /* USBTMC 1.0, table 12 */
    gadget->is_halted |= gadget->has_open_request;
    if (atomic_exchange(&gadget->loses_a_reply, false))
        g_string_truncate(output, 0);
    gadget->has_open_request = gadget->is_halted || output->len == 0;
    if (gadget->has_open_request)
        return;
    length =
        (guint32)MIN(MIN(length, 20000), output->len); /* a long reply takes several transfers */
    const guint8 header[12] = {
        2, bytes[1], bytes[2], 0, length & 255, length >> 8, 0, 0, length == output->len};
    g_byte_array_append(gadget->ready, header, sizeof header);
    g_byte_array_append(gadget->ready, (const guint8 *)output->str, length);
    g_string_erase(output, 0, length);
}

static void take_plain(Gadget *gadget, const guint8 *bytes, int size) {
    GString *output = gadget->emulator->output;
    if (gadget->needs_reset || (gadget->needs_padding && size != 64))
        return;
    pb_emulator_feed(gadget->emulator, (const char *)bytes, (size_t)size);
    guint8 packet[64] = {0};
    memcpy(packet, output->str, MIN(output->len, sizeof packet));
    g_byte_array_append(gadget->ready, packet, sizeof packet);
    g_string_truncate(output, 0);
}

/* USBTMC's requests to abort and to clear, which it does at once. It has no strings. */
static void take_control(Gadget *gadget, struct usbdevfs_urb *urb, guint8 *setup) {
    const int request = setup[1];
    const bool is_abort = setup[0] == 0xA2 && (request == 3 || request == 4) && setup[4] == 0x81;
    const bool is_clear = setup[0] == 0xA1 && (request == 5 || request == 6) && setup[4] == 0;
    urb->status = is_abort || is_clear ? 0 : -EPIPE;
    if (urb->status != 0)
        return;
    urb->actual_length = setup[6];
    memset(setup + 8, 0, setup[6]);
    setup[8] = 1;
    gadget->aborts += request == 3;
    gadget->clears += request == 5;
    gadget->has_open_request = false;
    g_byte_array_set_size(gadget->ready, 0);
    g_string_truncate(gadget->emulator->output, 0);
}

static int submit(Gadget *gadget, UMockdevIoctlData *argument) {
    Transfer *transfer = g_new0(Transfer, 1);
    transfer->urb = umockdev_ioctl_data_resolve(argument, 0, sizeof(struct usbdevfs_urb), NULL);
    struct usbdevfs_urb *urb = urb_of(transfer);
    transfer->buffer = umockdev_ioctl_data_resolve(
        transfer->urb, G_STRUCT_OFFSET(struct usbdevfs_urb, buffer), urb->buffer_length, NULL);
    g_queue_push_tail(&gadget->transfers, transfer);
    urb->status = 0;
    if (urb->endpoint == 0)
        take_control(gadget, urb, transfer->buffer->data);
    transfer->is_done = urb->endpoint == 0 || !(urb->endpoint & 0x80);
    if (urb->endpoint != 0 && transfer->is_done) {
        g_assert(urb->endpoint == (gadget->is_tmc ? 0x03 : 0x02));
        urb->actual_length = urb->buffer_length;
        if (!gadget->is_mute)
            (gadget->is_tmc ? take_tmc : take_plain)(gadget, transfer->buffer->data,
                                                     urb->buffer_length);
        gadget->is_unplugged = --gadget->commands_until_unplugged == 0;
    }
    return 0;
}

static void free_transfer(void *data) {
    Transfer *transfer = data;
    umockdev_ioctl_data_unref(transfer->buffer);
    umockdev_ioctl_data_unref(transfer->urb);
    g_free(transfer);
}

static int reap(Gadget *gadget, UMockdevIoctlData *argument) {
    Transfer *transfer = g_queue_peek_head(&gadget->transfers);
    if (transfer && !transfer->is_done && gadget->is_unplugged) {
        urb_of(transfer)->status = -ENODEV;
    } else if (transfer && !transfer->is_done && gadget->is_halted) {
        urb_of(transfer)->status = -EPIPE;
    } else if (transfer && !transfer->is_done && gadget->ready->len > 0) {
        struct usbdevfs_urb *urb = urb_of(transfer);
        urb->actual_length = MIN(urb->buffer_length, (int)gadget->ready->len);
        memcpy(transfer->buffer->data, gadget->ready->data, (size_t)urb->actual_length);
        g_byte_array_remove_range(gadget->ready, 0, (guint)urb->actual_length);
    } else if (!transfer || !transfer->is_done) {
        return EAGAIN;
    }
    UMockdevIoctlData *slot = umockdev_ioctl_data_resolve(argument, 0, sizeof(void *), NULL);
    umockdev_ioctl_data_set_ptr(slot, 0, transfer->urb);
    umockdev_ioctl_data_unref(slot);
    free_transfer(g_queue_pop_head(&gadget->transfers));
    return 0;
}

static int discard(Gadget *gadget) {
    Transfer *transfer = g_queue_peek_head(&gadget->transfers);
    if (!transfer || transfer->is_done)
        return EINVAL;
    transfer->is_done = true;
    urb_of(transfer)->status = -ENOENT;
    return 0;
}

static int handle(Gadget *gadget, gulong request, UMockdevIoctlData *argument) {
    if (request == USBDEVFS_REAPURBNDELAY)
        return reap(gadget, argument);
    if (request == USBDEVFS_DISCARDURB)
        return discard(gadget);
    if (gadget->is_unplugged)
        return ENODEV;
    if (request == USBDEVFS_SUBMITURB)
        return submit(gadget, argument);
    if (request == USBDEVFS_GET_CAPABILITIES) {
        UMockdevIoctlData *bits = umockdev_ioctl_data_resolve(argument, 0, sizeof(guint32), NULL);
        *(guint32 *)bits->data = USBDEVFS_CAP_BULK_SCATTER_GATHER | USBDEVFS_CAP_NO_PACKET_SIZE_LIM;
        umockdev_ioctl_data_unref(bits);
    }
    if (request == USBDEVFS_CLEAR_HALT)
        gadget->is_halted = false;
    if (request == USBDEVFS_RESET)
        gadget->needs_reset = false;
    return request == USBDEVFS_CLAIMINTERFACE || request == USBDEVFS_DISCONNECT_CLAIM
               ? gadget->open_error
               : 0;
}

static gboolean on_ioctl(UMockdevIoctlBase *handler, UMockdevIoctlClient *client, void *gadget) {
    int cause = handle(gadget, umockdev_ioctl_client_get_request(client),
                       umockdev_ioctl_client_get_arg(client));
    umockdev_ioctl_client_complete(client, cause ? -1 : 0, cause);
    return TRUE;
}

static UMockdevTestbed *testbed;
static Gadget gadgets[3];
static Rig *rig;

static void set_up(void) {
    cr_assert(strstr(g_getenv("LD_PRELOAD") ? g_getenv("LD_PRELOAD") : "", "umockdev"),
              "run this under umockdev-wrapper");
    testbed = umockdev_testbed_new();
}

static void tear_down(void) {
    g_clear_pointer(&rig, rig_free);
    g_object_unref(testbed);
}

TestSuite(usb, .init = set_up, .fini = tear_down, .timeout = 120);

/* A meter is 0686:1002 with endpoints 02 and 82; an oscilloscope 1ab1:04ce with 03 and 81. */
static Gadget *plug_in(int number, const char *driver) {
    Gadget *gadget = &gadgets[number];
    gadget->is_tmc = !g_str_equal(driver, "ca210");
    gadget->emulator = pb_emulator_new(pb_driver_find(driver, PB_ROLE_COUNT, NULL)->emulator,
                                       rig->station->context.scene);
    gadget->ready = g_byte_array_new();
    g_autofree char *node = g_strdup_printf("/dev/bus/usb/001/%03d", number + 2);
    g_autofree char *description =
        g_strdup_printf("P: /devices/usb1/1-%d\nN: %s\nE: SUBSYSTEM=usb\nE: DRIVER=usb\nE: "
                        "BUSNUM=001\nE: DEVNUM=%03d\nE: DEVNAME=%s\n"
                        "E: DEVTYPE=usb_device\nA: bConfigurationValue=1\\n\nA: busnum=1\\n\nA: "
                        "devnum=%d\\n\nA: speed=12\\n\n"
                        "H: descriptors=1201000200000040%s000100000001090220000101008032%s\n",
                        number + 1, node + strlen("/dev/"), number + 2, node, number + 2,
                        gadget->is_tmc ? "B11ACE04" : "86060210",
                        gadget->is_tmc ? "0904000002FE0301000705030240000007058102400000"
                                       : "0904000002FF0000000705020240000007058202400000");
    UMockdevIoctlBase *handler = umockdev_ioctl_base_new();
    g_signal_connect(handler, "handle-ioctl", G_CALLBACK(on_ioctl), gadget);
    cr_assert(umockdev_testbed_attach_ioctl(testbed, node, handler, NULL));
    cr_assert(umockdev_testbed_add_from_string(testbed, description, NULL));
    g_object_unref(handler);
    return gadget;
}

/* The generator is an emulator inside the program, and the gadgets look at the same panel. */
static void set_up_bench(const char *section, const char *only) {
    g_autofree char *station =
        g_strconcat(UNATTENDED SIM("pattern", "command") "settle_ms = 0\n", section, NULL);
    rig = rig_new(station, shipped_model("M215HW03"), only);
    rig->station->simulation.spread = 0;
}

#define METER "[meter]\ndriver = ca210\naddress = usb:0686:1002\n"

static void expect_a_pass(void) {
    g_autoptr(PbRun) run = rig_test(rig, "A");
    cr_assert_eq(run->verdict, PB_PASS, "%s", run->error);
    expect_near(value_of(run, "luminance"), 250, 0.2);
    expect_near(value_of(run, "contrast"), 1000, 3);
}

static void expect_a_bench_error(const char *words) {
    g_autoptr(PbRun) run = rig_test(rig, "E");
    cr_expect_eq(run->verdict, PB_ERROR_VERDICT);
    expect_contains(run->error, words);
}

Test(usb, a_meter_is_listed_and_read) {
    set_up_bench(METER, "luminance,contrast");
    plug_in(0, "ca210");
    plug_in(1, "rigol");
    g_autoptr(GArray) devices = pb_usb_list();
    cr_assert_eq(devices->len, 2);
    for (guint i = 0; i < 2; i++)
        cr_expect_eq(g_array_index(devices, PbUsbDevice, i).is_tmc,
                     g_array_index(devices, PbUsbDevice, i).vendor == 0x1ab1);
    expect_a_pass();
}

Test(usb, a_meter_that_needs_a_reset_and_padding) {
    set_up_bench(METER "timeout_s = 2\n", "luminance,contrast");
    Gadget *meter = plug_in(0, "ca210");
    meter->needs_padding = meter->needs_reset = true;
    expect_a_pass();
}

Test(usb, a_meter_that_is_absent_busy_or_mute) {
    set_up_bench(METER "timeout_s = 0.4\n", "luminance");
    expect_a_bench_error("no such USB device");
    Gadget *meter = plug_in(0, "ca210");
    meter->open_error = EBUSY;
    expect_a_bench_error("another program");
    meter->open_error = 0;
    meter->is_mute = true;
    expect_a_bench_error("no answer to COM,1 within the time-out");
}

Test(usb, a_meter_that_is_unplugged_and_plugged_in_elsewhere) {
    set_up_bench(METER, "luminance,contrast");
    plug_in(0, "ca210")->commands_until_unplugged = 15;
    expect_a_bench_error("connection was lost");
    umockdev_testbed_remove_device(testbed, "/sys/devices/usb1/1-1");
    plug_in(1, "ca210");
    expect_a_pass();
}

Test(usb, an_oscilloscope_over_usbtmc_until_it_falls_silent_and_is_unplugged) {
    set_up_bench("[waveform]\ndriver = rigol\naddress = usb:1ab1:04ce\ntimeout_s = 2\n",
                 "flicker,response");
    Gadget *scope = plug_in(0, "rigol");
    g_autoptr(PbRun) run = rig_test(rig, "A");
    cr_assert_eq(run->verdict, PB_PASS, "%s", run->error);
    expect_near(value_of(run, "response_black_to_white"), 3.8, 0.06);
    expect_near(value_of(run, "flicker"), -30, 0.2);
    scope->is_mute = true;
    expect_a_bench_error("within the time-out");
    scope->is_mute = false;
    scope->commands_until_unplugged = 30;
    expect_a_bench_error("connection was lost");
}

static bool capture(PbDevice *scope) {
    g_autoptr(PbWaveform) waveform =
        pb_digitizer_capture(scope, &(PbAcquisition){.seconds = 0.01}, NULL);
    return waveform != NULL;
}

Test(usb, usbtmc_comes_back_from_a_lost_reply_and_from_a_request_left_open) {
    set_up_bench("[waveform]\ndriver = keysight\naddress = usbtmc:1ab1:04ce\ntimeout_s = 1\n",
                 "flicker");
    Gadget *gadget = plug_in(0, "keysight");
    PbDevice *scope = rig->station->devices[PB_ROLE_WAVEFORM];
    gadget->has_open_request = true;
    cr_assert(pb_device_open(scope, NULL));
    cr_expect_eq(gadget->clears, 1);
    gadget->loses_a_reply = true;
    cr_expect_not(capture(scope));
    cr_expect(capture(scope));
    cr_expect(gadget->aborts == 2 && gadget->clears == 2);
}

Test(usb, usbtmc_insists_and_fetches_an_answer_that_has_no_question_mark) {
    set_up_bench("[meter]\ndriver = text\naddress = usbtmc:1ab1:04ce\nline_end = lf\ntrigger = "
                 ":MEASure:XYZ\n"
                 "reply = (?<X>[^,]+),(?<Y>[^,]+),(?<Z>[^,]+),0,0\n"
                 "[second_meter]\ndriver = ca210\naddress = usbtmc:0686:1002\n",
                 "luminance,contrast");
    plug_in(0, "text");
    plug_in(1, "ca210");
    g_autoptr(GError) error = NULL;
    cr_expect_not(pb_device_open(rig->station->devices[PB_ROLE_SECOND_METER], &error));
    expect_error(error, "no USBTMC interface");
    expect_a_pass();
}
