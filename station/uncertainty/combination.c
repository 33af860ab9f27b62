#include "station/uncertainty/combination.h"

#include <math.h>

PbCombined pb_contributions_combine(const PbContribution *lines, size_t count) {
    double variance = 0;
    double spread = 0;
    for (const PbContribution *line = lines; line < lines + count; line++) {
        if (isnan(line->standard))
            continue;
        variance += pow(line->standard, 2);
        spread += pow(line->standard, 4) / line->degrees_of_freedom;
    }
    return (PbCombined){sqrt(variance), spread > 0 ? variance * variance / spread : INFINITY};
}
