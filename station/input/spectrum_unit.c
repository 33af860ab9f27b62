#include "station/input/spectrum_unit.h"

#include "common/text/heading.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>
#include <string.h>

/* A centimetre or the like, squared: cm2, cm^2, cm-2, cm**2 or sqcm. */
#define AREA "(?|sq\\.?[ _]?(c|m|)m|(c|m|)m[ _]?(?:\\^|\\*\\*)?[{(]?[-\u2212]?2)"

/* The text of the first group, or of the match if there is none; NULL if it does not match. */
static char *find(const char *pattern, const char *text) {
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_CASELESS | G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(regex, text, 0, &match))
        return NULL;
    return g_match_info_fetch(match, g_regex_get_capture_count(regex) > 0);
}

static bool has(const char *pattern, const char *text) {
    return g_regex_match_simple(pattern, text, G_REGEX_CASELESS, 0);
}

/* What the part after the watts is worth: per area, and per nanometre unless it names another
 * length. */
static double scale_of_divisors(const char *rest) {
    g_autofree char *area = find(AREA, rest);
    g_autoptr(GRegex) areas = g_regex_new(AREA, G_REGEX_CASELESS, 0, NULL);
    g_autofree char *others = g_regex_replace_literal(areas, rest, -1, 0, " ", 0, NULL);
    const double per_m2 = !area || !*area ? 1 : g_ascii_tolower(*area) == 'c' ? 1e4 : 1e6;
    if (has("(?<![a-z])(u|\u03BC)m(?![a-z])|micron|micromet", others))
        return per_m2 * 1e-3;
    if (has("\u00E5|angstr", others))
        return per_m2 * 10;
    return area && has("(?<![a-z])m(?![a-z])", others) ? per_m2 * 1e-9 : per_m2;
}

static PbSpectrumKind kind_in_words(const char *text) {
    if (has("reflectan|transmittan|transmission|absorban|反射率|透[过過]率", text))
        return PB_SPECTRUM_RATIO;
    if (has("(u|\u03BC|micro)mol|photon|quanta", text))
        return PB_SPECTRUM_PHOTONS;
    if (has("count|(?<![a-z])(a\\.?u|adu|cts|rel|norm)(?![a-z])|arb\\.|arbitrary|relativ|normali["
            "sz]"
            "|flux|%|相[对對]|[归歸]一",
            text))
        return PB_SPECTRUM_RELATIVE;
    if (has("irrad|照度|^ee(?![a-z])", text))
        return PB_SPECTRUM_IRRADIANCE;
    return has("radiance|亮度", text) ? PB_SPECTRUM_RADIANCE : PB_SPECTRUM_UNSTATED;
}

PbSpectrumUnit pb_spectrum_unit_parse(const char *text) {
    g_autofree char *plain = pb_text_normalize(text);
    const PbSpectrumKind said = kind_in_words(plain);
    g_autofree char *power = find("(?<![a-z])(?:(?:m|u|\u03BC|n|p|milli|micro|nano) "
                                  "?)?(?:watts?|w)(?=[^a-z]|$|c?m[-^2]|sr).*",
                                  plain);
    if (!power || said > PB_SPECTRUM_IRRADIANCE)
        return (PbSpectrumUnit){said, NAN};
    const size_t prefix = strcspn(power, "wW");
    g_autofree char *watt = g_strdup_printf("%.*sw", (int)strcspn(power, " wW"), power);
    g_autofree char *rest = find("w(?:atts?)?(.*)", power);
    const double per_m3 = has("m[ _]?\\^?[-\u2212]?3", rest) ? 1e-9 : 1;
    const double scale =
        pb_unit_scale(watt, (const char *const[]){"w", NULL}) * scale_of_divisors(rest) * per_m3;
    const bool has_area = has(AREA, rest) || per_m3 < 1;
    const bool has_angle = has("sr|ster|str(?![a-z])", rest);
    if (has_area)
        return (PbSpectrumUnit){has_angle || said == PB_SPECTRUM_RADIANCE ? PB_SPECTRUM_RADIANCE
                                                                          : PB_SPECTRUM_IRRADIANCE,
                                scale};
    if (said == PB_SPECTRUM_IRRADIANCE)
        return (PbSpectrumUnit){said, NAN};
    if (said == PB_SPECTRUM_UNSTATED && (has_angle || has("nm", rest)))
        return (PbSpectrumUnit){PB_SPECTRUM_RELATIVE, NAN};
    /* A bare W more often stands for white than for watts. */
    return prefix > 0 ? (PbSpectrumUnit){PB_SPECTRUM_RADIANCE, scale} : (PbSpectrumUnit){said, NAN};
}

PbSpectrumUnit pb_spectrum_unit_in_preamble(const char *preamble) {
    g_autofree char *plain = pb_text_normalize(preamble);
    g_auto(GStrv) lines = g_strsplit(plain, "\n", -1);
    PbSpectrumUnit found = {PB_SPECTRUM_UNSTATED, NAN};
    for (char **line = lines; *line; line++) {
        if (!strpbrk(*line, "wW") || !has("w(atts?)?[^a-z]*(sr[^a-z]*1?[^a-z]*|nm[^a-z]*)*" AREA
                                          "|^units?[^a-z]+[mu\u03BCn]w[^a-z]*$",
                                          *line))
            continue;
        /* A line with a figure is a total, whose unit need not be that of the spectrum. */
        const bool is_total = has("\\t[-+]?[0-9.,]+(e[-+]?\\d+)?(\\t|$)", *line);
        const PbSpectrumUnit unit = pb_spectrum_unit_parse(*line);
        if (!is_total && isfinite(unit.scale))
            return unit;
        found.kind = isfinite(unit.scale) ? unit.kind : found.kind;
    }
    if (found.kind == PB_SPECTRUM_UNSTATED &&
        has("irradiance|illuminance|(?<![a-z])(lux|lx)(?![a-z])|照度", plain))
        found.kind = PB_SPECTRUM_IRRADIANCE;
    if (found.kind != PB_SPECTRUM_UNSTATED || has("radiance", plain))
        return found;
    if (has("reflectance|transmittance|absorbance", plain))
        found.kind = PB_SPECTRUM_RATIO;
    else if (has("counts|>>>>>begin|relative (spectr|intens|power)|normali[sz]ed|arbitrary", plain))
        found.kind = PB_SPECTRUM_RELATIVE;
    return found;
}

double pb_stated_luminance(const char *preamble) {
    g_autofree char *plain = pb_text_normalize(preamble);
    g_autofree char *figure =
        find("^(?:lv|luminance)[ \\t]*[\\[(]cd/m\\^?2[\\])][ :=]*\\t([^\\t\\n]+)$", plain);
    PbNumber number;
    return figure && pb_number_scan(figure, &number) ? number.value : NAN;
}
