#include "input/text.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

#include "input/coding_line.h"
#include "input/foreign.h"

static const char GUESSED[] = "WINDOWS-1252";

static bool starts_with(const void *bytes, size_t size, const char *mark, size_t mark_size) {
    return size >= mark_size && memcmp(bytes, mark, mark_size) == 0;
}

/* With no `out`, only measures, so that a small file which unpacks to a huge one is refused
 * before it takes any memory. */
static ds_status gunzip(const char *file, const void *bytes, size_t size, struct buffer *out,
                        ds_error *error) {
    z_stream stream = {.next_in = bytes, .avail_in = (uInt)size};
    if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK)
        return OUT_OF_MEMORY(error);
    int result = Z_OK;
    size_t total = 0;
    while (result == Z_OK && total <= MOST_INPUT_BYTES) {
        unsigned char piece[1 << 16];
        stream.next_out = piece;
        stream.avail_out = sizeof piece;
        result = inflate(&stream, Z_NO_FLUSH);
        total += sizeof piece - stream.avail_out;
        if (out)
            buffer_append(out, piece, sizeof piece - stream.avail_out);
        if (result == Z_STREAM_END && stream.avail_in && *stream.next_in)
            result = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (total > MOST_INPUT_BYTES)
        return REFUSE(error, IN_FILE(file), "unpacks to more than the limit of %d MiB",
                      MOST_INPUT_BYTES >> 20);
    if (result != Z_STREAM_END)
        return REFUSE(error, IN_FILE(file), "the gzip data is damaged or cut short");
    return out ? buffer_check(out, error) : DRIFTSWEEP_OK;
}

/* The length of the well-formed UTF-8 character at `at`, or 0. */
static size_t character_length(const unsigned char *at, size_t left) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*at < 0x80)
        return 1;
    size_t length = *at >= 0xF8 ? 0 : *at >= 0xF0 ? 4 : *at >= 0xE0 ? 3 : *at >= 0xC0 ? 2 : 0;
    if (!length || length > left)
        return 0;
    uint32_t code = *at & 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code < 0xE000;
    return code < least[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

bool text_is_utf8(const char *text, size_t size) {
    for (size_t at = 0, length; at < size; at += length) {
        length = character_length((const unsigned char *)text + at, size - at);
        if (!length)
            return false;
    }
    return true;
}

/* Without a mark, UTF-16 shows in the zero byte of its first, ASCII, character. */
static const char *encoding_of(const char *bytes, size_t size) {
    if (starts_with(bytes, size, "\xFF\xFE\0\0", 4))
        return "UTF-32LE";
    if (starts_with(bytes, size, "\0\0\xFE\xFF", 4))
        return "UTF-32BE";
    if (starts_with(bytes, size, "\xFF\xFE", 2) || (size >= 2 && bytes[0] && !bytes[1]))
        return "UTF-16LE";
    if (starts_with(bytes, size, "\xFE\xFF", 2) || (size >= 2 && !bytes[0] && bytes[1]))
        return "UTF-16BE";
    if (starts_with(bytes, size, "\xEF\xBB\xBF", 3) || text_is_utf8(bytes, size))
        return "UTF-8";
    return GUESSED;
}

static struct place end_of(const char *file, const char *text, size_t size) {
    struct place place = {file, 1};
    for (size_t i = 0; i < size; i++)
        place.line += text[i] == '\n';
    return place;
}

static ds_status to_utf8(const char *file, const char *bytes, size_t size, const char *encoding,
                         struct buffer *text, ds_error *error) {
    if (strcmp(encoding, "UTF-8") == 0 && text_is_utf8(bytes, size)) {
        buffer_append(text, bytes, size);
        return buffer_check(text, error);
    }
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return REFUSE(error, IN_FILE(file), "this system cannot read %s; save the file as UTF-8",
                      encoding);
    char *from = (char *)bytes;
    bool valid = true;
    while (size && valid) {
        char piece[1 << 14];
        char *to = piece;
        size_t room = sizeof piece;
        valid = iconv(converter, &from, &size, &to, &room) != (size_t)-1 || errno == E2BIG;
        buffer_append(text, piece, sizeof piece - room);
    }
    iconv_close(converter);
    TRY(buffer_check(text, error));
    if (!valid || !text_is_utf8(buffer_string(text), text->size))
        return REFUSE(error, end_of(file, text->data, text->size),
                      "this is not valid %s text; save the file as UTF-8", encoding);
    return DRIFTSWEEP_OK;
}

/* Unifies line ends, and drops or replaces the invisible characters that editors leave. */
static ds_status tidy(const char *file, struct buffer *text, ds_error *error) {
    char *data = text->data;
    size_t kept = 0;
    for (size_t at = 0; at < text->size; at++) {
        const unsigned char c = (unsigned char)data[at];
        const size_t left = text->size - at;
        if ((c >= ' ' && c < 0x7F) || c == '\n' || c == '\t') {
            data[kept++] = (char)c;
        } else if (c == '\r') {
            at += data[at + 1] == '\n';
            data[kept++] = '\n';
        } else if (starts_with(data + at, left, "\xEF\xBB\xBF", 3) ||
                   starts_with(data + at, left, "\xE2\x80\x8B", 3)) {
            at += 2; /* a byte-order mark or a zero-width space */
        } else if (starts_with(data + at, left, "\xC2\xA0", 2)) {
            at++; /* a no-break space */
            data[kept++] = ' ';
        } else if (c >= 0x80) {
            data[kept++] = data[at];
        } else if (c != '\f' && !(c == 0x1A && left == 1)) {
            return REFUSE(error, end_of(file, data, kept),
                          "control character 0x%02X: this is not a text file", c);
        }
    }
    buffer_truncate(text, kept);
    return DRIFTSWEEP_OK;
}

static ds_status decode_plain(const char *file, const char *bytes, size_t size, struct buffer *text,
                              ds_error *error) {
    TRY(refuse_foreign_bytes(file, bytes, size, error));
    TRY(to_utf8(file, bytes, size, encoding_of(bytes, size), text, error));
    return tidy(file, text, error);
}

ds_status text_decode(const char *file, const void *bytes, size_t size, struct buffer *text,
                      ds_error *error) {
    if (!starts_with(bytes, size, "\x1F\x8B", 2))
        return decode_plain(file, bytes, size, text, error);
    TRY(gunzip(file, bytes, size, NULL, error));
    struct buffer unpacked = {0};
    ds_status status = gunzip(file, bytes, size, &unpacked, error);
    if (!status)
        status = decode_plain(file, buffer_string(&unpacked), unpacked.size, text, error);
    buffer_free(&unpacked);
    return status;
}

ds_status text_decode_python(const char *file, const void *bytes, size_t size, struct buffer *text,
                             bool *is_guessed, ds_error *error) {
    const struct encoding_name declared = declared_encoding(bytes, size);
    *is_guessed = !*declared.text && !starts_with(bytes, size, "\x1F\x8B", 2) &&
                  strcmp(encoding_of(bytes, size), GUESSED) == 0;
    if (!*declared.text)
        return text_decode(file, bytes, size, text, error);
    TRY(to_utf8(file, bytes, size, declared.text, text, error));
    return tidy(file, text, error);
}
