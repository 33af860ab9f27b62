#include "reports/store/packing.h"

#include <gio/gio.h>
#include <string.h>

/* Converts all of the input at once. The bytes written, or 0 if they do not fit or it is damaged.
 */
static size_t convert(GConverter *converter, const void *input, size_t size, void *output,
                      size_t room) {
    size_t taken = 0;
    size_t written = 0;
    const GConverterResult result = g_converter_convert(
        converter, input, size, output, room, G_CONVERTER_INPUT_AT_END, &taken, &written, NULL);
    g_object_unref(converter);
    return result == G_CONVERTER_FINISHED ? written : 0;
}

/* The same byte of every number goes together, since the high ones hardly change. */
GBytes *pb_floats_pack(const float *values, size_t count) {
    const size_t size = count * sizeof(float);
    g_autofree guint8 *planes = g_malloc(size + 1);
    for (size_t i = 0; i < count; i++) {
        guint32 bits = 0;
        memcpy(&bits, &values[i], sizeof bits);
        for (size_t plane = 0; plane < sizeof bits; plane++)
            planes[plane * count + i] = (guint8)(bits >> (8 * plane));
    }
    const size_t room = size + size / 100 + 1024;
    guint8 *const packed = g_malloc(room);
    GConverter *const zlib = G_CONVERTER(g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB, 1));
    const size_t written = convert(zlib, planes, size, packed, room);
    return g_bytes_new_take(packed, written);
}

bool pb_floats_unpack(GBytes *packed, float *values, size_t count) {
    const size_t size = count * sizeof(float);
    g_autofree guint8 *planes = g_malloc(size + 1);
    if (g_bytes_get_size(packed) == 0 ||
        convert(G_CONVERTER(g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB)),
                g_bytes_get_data(packed, NULL), g_bytes_get_size(packed), planes, size + 1) != size)
        return false;
    for (size_t i = 0; i < count; i++) {
        guint32 bits = 0;
        for (size_t plane = 0; plane < sizeof bits; plane++)
            bits |= (guint32)planes[plane * count + i] << (8 * plane);
        memcpy(&values[i], &bits, sizeof bits);
    }
    return true;
}
