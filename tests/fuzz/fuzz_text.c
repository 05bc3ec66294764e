/* Any bytes decode to clean UTF-8 or are refused, and any number that reads also reads back. */
#include <string.h>

#include "fuzz.h"
#include "input/number.h"
#include "input/text.h"
#include "support/format.h"

static void check_number(const char *text, char point) {
    struct number number;
    struct number again;
    if (number_read(text, point, NOWHERE, "it", &number, &(ds_error){""}))
        return;
    REQUIRE(number_parse(exact_text(number.value).text, '.', &again) &&
            again.value == number.value);
    REQUIRE(!number.is_whole || (double)number.whole == number.value);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct buffer text = {0};
    if (!text_decode("input", data, size, &text, &(ds_error){""})) {
        const char *decoded = buffer_string(&text);
        REQUIRE(strlen(decoded) == text.size && !strchr(decoded, '\r'));
        REQUIRE(text_is_utf8(decoded, text.size));
        check_number(decoded, '.');
        check_number(decoded, ',');
    }
    buffer_free(&text);
    return 0;
}
