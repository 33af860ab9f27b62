#include "instruments/links/usb.h"

#include "instruments/links/usb_plain.h"
#include "instruments/links/usb_tmc.h"

enum { TMC_SUBCLASS = 3 };

static void take_endpoints(const struct libusb_interface_descriptor *interface, PbUsbPipes *pipes) {
    pipes->interface = interface->bInterfaceNumber;
    for (int i = interface->bNumEndpoints; i-- > 0;) {
        const struct libusb_endpoint_descriptor *const endpoint = &interface->endpoint[i];
        if ((endpoint->bmAttributes & LIBUSB_TRANSFER_TYPE_MASK) == LIBUSB_TRANSFER_TYPE_BULK)
            *(endpoint->bEndpointAddress & LIBUSB_ENDPOINT_IN ? &pipes->in : &pipes->out) =
                endpoint->bEndpointAddress;
    }
}

/* Whether it has a USBTMC interface, whose endpoints then go to `pipes`. */
static bool find_tmc(libusb_device *device, PbUsbPipes *pipes) {
    struct libusb_config_descriptor *configuration = NULL;
    bool found = false;
    if (libusb_get_config_descriptor(device, 0, &configuration) != 0)
        return false;
    for (int i = 0; !found && i < configuration->bNumInterfaces; i++) {
        const struct libusb_interface_descriptor *const interface =
            configuration->interface[i].altsetting;
        found = interface && interface->bInterfaceClass == LIBUSB_CLASS_APPLICATION &&
                interface->bInterfaceSubClass == TMC_SUBCLASS;
        if (found)
            take_endpoints(interface, pipes);
    }
    libusb_free_config_descriptor(configuration);
    return found;
}

/* Calls `visit` for each device until it is false. */
static void each_device(libusb_context *context,
                        bool (*visit)(libusb_device *, const struct libusb_device_descriptor *,
                                      void *),
                        void *data) {
    libusb_device **devices = NULL;
    const ssize_t count = libusb_get_device_list(context, &devices);
    struct libusb_device_descriptor descriptor;
    for (ssize_t i = 0; i < count; i++)
        if (libusb_get_device_descriptor(devices[i], &descriptor) == 0 &&
            !visit(devices[i], &descriptor, data))
            break;
    libusb_free_device_list(devices, 1);
}

static void append_string(libusb_device_handle *handle, uint8_t index, PbUsbDevice *entry) {
    unsigned char text[64] = "";
    if (index == 0 || libusb_get_string_descriptor_ascii(handle, index, text, sizeof text) <= 0)
        return;
    g_strlcat(entry->name, *entry->name ? " " : "", sizeof entry->name);
    g_strlcat(entry->name, g_strdelimit((char *)text, "\r\n\t\033", ' '), sizeof entry->name);
}

static bool add_entry(libusb_device *device, const struct libusb_device_descriptor *descriptor,
                      void *list) {
    if (descriptor->bDeviceClass == LIBUSB_CLASS_HUB)
        return true;
    PbUsbPipes unused = {0};
    libusb_device_handle *handle = NULL;
    PbUsbDevice entry = {descriptor->idVendor,
                         descriptor->idProduct,
                         libusb_get_bus_number(device),
                         libusb_get_device_address(device),
                         find_tmc(device, &unused),
                         libusb_open(device, &handle) == 0,
                         ""};
    if (entry.is_accessible) {
        append_string(handle, descriptor->iManufacturer, &entry);
        append_string(handle, descriptor->iProduct, &entry);
        append_string(handle, descriptor->iSerialNumber, &entry);
        libusb_close(handle);
    }
    g_array_append_val(list, entry);
    return true;
}

GArray *pb_usb_list(void) {
    GArray *list = g_array_new(FALSE, FALSE, sizeof(PbUsbDevice));
    libusb_context *context = NULL;
    if (libusb_init(&context) != 0)
        return list;
    each_device(context, add_entry, list);
    libusb_exit(context);
    return list;
}

typedef struct {
    unsigned vendor, product;
    size_t wanted, seen;
    PbUsbPipes *pipes;
    bool is_tmc;
    int code;
} Search;

static bool open_if_wanted(libusb_device *device, const struct libusb_device_descriptor *descriptor,
                           void *data) {
    Search *const search = data;
    if (descriptor->idVendor != search->vendor || descriptor->idProduct != search->product ||
        search->seen++ != search->wanted)
        return true;
    search->is_tmc = find_tmc(device, search->pipes);
    search->code = libusb_open(device, &search->pipes->handle);
    return false;
}

size_t pb_usb_count(unsigned vendor, unsigned product) {
    Search search = {vendor, product, .wanted = G_MAXSIZE};
    libusb_context *context = NULL;
    if (libusb_init(&context) != 0)
        return 0;
    each_device(context, open_if_wanted, &search);
    libusb_exit(context);
    return search.seen;
}

PbLink *pb_usb_open(const PbUsbTarget *target, size_t index, PbClock *clock, GError **error) {
    PbUsbPipes pipes = {.link.clock = clock, .interface = 0, .out = 0x02, .in = 0x82};
    Search search = {target->vendor, target->product, index, .pipes = &pipes,
                     .code = LIBUSB_ERROR_NOT_FOUND};
    if (libusb_init(&pipes.context) != 0) {
        pb_usb_fail(search.code, error);
        return NULL;
    }
    each_device(pipes.context, open_if_wanted, &search);
    if (search.code == 0 && target->insists_on_tmc && !search.is_tmc) {
        pb_usb_release(&pipes);
        g_set_error(error, PB_ERROR, PB_ERROR_GONE,
                    "the device has no USBTMC interface. Set its USB port to that mode, or write "
                    "usb: in place of usbtmc:.");
        return NULL;
    }
    if (search.code == 0) {
        libusb_set_auto_detach_kernel_driver(pipes.handle, 1);
        search.code = libusb_claim_interface(pipes.handle, pipes.interface);
    }
    if (search.code == 0)
        return search.is_tmc ? pb_usb_tmc_link(pipes, target->queries) : pb_usb_plain_link(pipes);
    pb_usb_release(&pipes);
    pb_usb_fail(search.code, error);
    return NULL;
}
