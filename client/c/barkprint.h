/* Makes Barkprint's fingerprints, as the bytes of a .bpf file that any server takes in place of the
 * audio. A fingerprinter is for one sound, and for one thread at a time. */
#ifndef BARKPRINT_H_
#define BARKPRINT_H_

/* NOLINTBEGIN: this is C. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct BarkprintFingerprinter BarkprintFingerprinter;

enum BarkprintOption {
  BARKPRINT_WIDE = 1,    /* Add what a wide search needs to find another pitch. */
  BARKPRINT_CATALOG = 2, /* It is to be ingested: add the audio's hash, and leave out the rest. */
  BARKPRINT_DESCRIBE = 4 /* Say what each second sounds like, as a scan and monitoring want. */
};

/* As in "0.1.0". */
const char* barkprint_version(void);

/* `options` is a sum of BarkprintOption. Returns NULL if memory is lacking. */
BarkprintFingerprinter* barkprint_new(unsigned options);
void barkprint_free(BarkprintFingerprinter* fingerprinter);

/* The next five return 1, or 0 on failure. After a failure, only barkprint_error and
 * barkprint_free are of use. */

int barkprint_start(BarkprintFingerprinter* fingerprinter, int sample_rate, int channels);
/* `count` is that of the samples of all channels, which are interleaved. A float's full scale is
 * 1. */
int barkprint_feed(BarkprintFingerprinter* fingerprinter, const int16_t* samples, size_t count);
int barkprint_feed_float(BarkprintFingerprinter* fingerprinter, const float* samples, size_t count);
int barkprint_finish(BarkprintFingerprinter* fingerprinter);

/* In place of those four: decodes a whole audio file of any common format. */
int barkprint_read_file(BarkprintFingerprinter* fingerprinter, const char* path);

/* The bytes that were made since the last call. They last until the next one. */
const uint8_t* barkprint_take(BarkprintFingerprinter* fingerprinter, size_t* size);

/* Why it failed, in UTF-8. Empty if it has not. */
const char* barkprint_error(const BarkprintFingerprinter* fingerprinter);

#ifdef __cplusplus
}
#endif
/* NOLINTEND */

#endif
