package org.rapidash.discover.lattice;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.discover.space.SearchColumns;
import org.rapidash.support.Execution;
import org.rapidash.support.Thresholds;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;

class QuickMatchingTest {
  @Test
  void refutesWhatIsFarFromHoldingAndNothingThatFewRemovalsMend() {
    int[] farAndRefuted = new int[2];
    Seeds.forAll(
        50,
        generator -> {
          Sheet sheet = generator.sheet(generator.pick(List.of(8, 20, 70, 140)), 3);
          NullMode nulls = generator.nulls();
          List<String> names = sheet.names();
          PredicateSpace space =
              new PredicateSpace(
                  new SearchColumns(sheet.table(), names, List.of(names.get(2))), List.of());
          int tolerated = generator.random.nextInt(4);
          Execution execution =
              new Execution(1, new Thresholds(generator.pick(List.of(0, 4, 6, 8))));
          QuickMatching matching =
              QuickMatching.of(space, sheet.table(), nulls, tolerated, execution).orElseThrow();
          Oracle oracle = new Oracle(sheet, nulls);
          for (int i = 0; i < 10; i++) {
            Candidate candidate = candidate(generator, space);
            int fewest =
                Oracle.fewestRemovals(oracle.violations(space.rule(candidate)), 2 * tolerated + 1);
            boolean refutes = matching.refutes(candidate);
            assertTrue(!refutes || fewest > tolerated, () -> space.rule(candidate) + " " + sheet);
            // Its pairs are violations of any candidate, though it pays only for cells.
            assertTrue(
                candidate.size() < 3 || !matching.refutesCell(candidate) || fewest > tolerated);
            if (fewest > 2 * tolerated) {
              farAndRefuted[0]++;
              farAndRefuted[1] += refutes ? 1 : 0;
            }
          }
        });
    // Any maximal matching refutes those, and only the bound on the work may stand in its way.
    assertTrue(farAndRefuted[1] > 0.95 * farAndRefuted[0]);
  }

  private static Candidate candidate(Generator generator, PredicateSpace space) {
    int[] atoms = new int[2 * space.size()];
    int count = 0;
    for (int c = generator.pick(List.of(0, 0, 0, 1, 2)); c < space.size(); c++) {
      int mask = 1 + generator.random.nextInt(space.get(c).outcomes() - 1);
      for (int rest = mask; rest != 0; rest &= rest - 1) {
        atoms[count++] = Candidate.SLOTS * c + Integer.numberOfTrailingZeros(rest);
      }
    }
    return Candidate.of(atoms, count);
  }
}
