/* Turns 16-bit mono samples at 16 kHz into a .bpf file: fingerprint < clip.raw > clip.bpf */

#include <barkprint.h>
#include <stdio.h>

static void write_out(BarkprintFingerprinter* fingerprinter) {
  size_t size = 0;
  const uint8_t* bytes = barkprint_take(fingerprinter, &size);
  fwrite(bytes, 1, size, stdout);
}

int main(void) {
  BarkprintFingerprinter* fingerprinter = barkprint_new(0);
  if (fingerprinter == NULL) return 1;
  int16_t samples[4096];
  size_t count = 0;
  int ok = barkprint_start(fingerprinter, 16000, 1);
  while (ok && (count = fread(samples, sizeof *samples, 4096, stdin)) > 0) {
    ok = barkprint_feed(fingerprinter, samples, count);
    write_out(fingerprinter);
  }
  ok = barkprint_finish(fingerprinter);
  write_out(fingerprinter);
  if (!ok) fprintf(stderr, "%s\n", barkprint_error(fingerprinter));
  barkprint_free(fingerprinter);
  return ok ? 0 : 1;
}
