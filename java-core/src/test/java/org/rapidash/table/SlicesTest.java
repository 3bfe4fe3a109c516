package org.rapidash.table;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.rapidash.testing.Seeds;

class SlicesTest {
  @Test
  void aBlockHasTheFingerprintsOfItsValues() {
    Seeds.forAll(
        20,
        generator -> {
          Slices values = new Slices();
          for (int length = 0; length < 50; length++) {
            byte[] value = new byte[length];
            generator.random.nextBytes(value);
            values.add(value);
          }
          long[] out = new long[values.size() + 3];
          values.fingerprints(out, 3);
          for (int i = 0; i < values.size(); i++) {
            assertEquals(values.fingerprint(i), out[3 + i]);
          }
        });
  }

  @Test
  void wordsAreEqualJustAsTheirValuesAre() {
    Seeds.forAll(
        2000,
        generator -> {
          Slices values = new Slices();
          boolean fit = true;
          byte[] value = {};
          for (int i = 0; i < 2; i++) {
            value = Arrays.copyOf(value, generator.pick(List.of(0, 1, 2, 7, 8, 8, 9, 16, 17, 24)));
            if (value.length > 0) {
              value[value.length - 1] = generator.pick(List.of(0, 1, 1, -1)).byteValue();
              fit &= value.length <= Long.BYTES && value[value.length - 1] != 0;
            }
            values.add(value);
          }
          long[] words = new long[2];
          assertEquals(fit, values.words(words, 0));
          if (fit) {
            assertEquals(Arrays.equals(values.get(0), values.get(1)), words[0] == words[1]);
          }
        });
  }
}
