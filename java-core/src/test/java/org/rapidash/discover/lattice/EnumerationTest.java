package org.rapidash.discover.lattice;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.ColumnPair;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.discover.space.SearchColumns;
import org.rapidash.support.Execution;
import org.rapidash.support.Thresholds;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;

class EnumerationTest {
  @Test
  void listsTheMinimalSetsThatEscapeEveryCounterexample() {
    Seeds.forAll(
        16,
        generator -> {
          Sheet sheet = generator.sheet(2, generator.pick(List.of(3, 6, 14)));
          List<String> names = sheet.names();
          PredicateSpace space =
              new PredicateSpace(
                  new SearchColumns(sheet.table(), names, List.of(names.get(2))),
                  List.of(new ColumnPair(names.get(0), names.get(1), true)));
          Counterexamples store = new Counterexamples(space);
          for (int i = generator.pick(List.of(4, 40, 150)); i > 0; i--) {
            store.add(escapes(generator, space));
          }
          Evidence evidence = store.snapshot();
          boolean wasCutShort = true;
          for (int level = 1; level <= (names.size() < 10 ? 4 : 3); level++) {
            Set<Candidate> minimal = new TreeSet<>();
            forEachSet(
                space,
                new int[0],
                level,
                atoms -> {
                  if (isMinimal(evidence, atoms)) {
                    minimal.add(space.canonical(Candidate.of(atoms, atoms.length)));
                  }
                });
            assertTrue(wasCutShort || minimal.isEmpty());
            for (int shrink : new int[] {8, 0}) {
              Execution execution = new Execution(3, new Thresholds(shrink));
              List<Candidate> listed = new ArrayList<>();
              boolean cutShort = false;
              for (int first = 0; first <= space.size() - level; first++) {
                Enumeration part =
                    new Enumeration(space, evidence, Optional.empty(), level, first, execution);
                part.families().forEach(listed::addAll);
                cutShort |= part.wasCutShort();
              }
              assertEquals(List.copyOf(minimal), listed);
              wasCutShort &= cutShort;
            }
          }
        });
  }

  /** Mostly one outcome of each comparison, as a pair has, but also none or several. */
  private static long[] escapes(Generator generator, PredicateSpace space) {
    long[] escapes = new long[space.words()];
    for (int c = 0; c < space.size(); c++) {
      int mask = generator.pick(List.of(1, 1, 1, 2, 2, 4, 4, 4, 0, 3, 5, 6, 7));
      PredicateSpace.addAtoms(escapes, c, mask & space.get(c).outcomes());
    }
    return escapes;
  }

  private static void forEachSet(
      PredicateSpace space, int[] atoms, int predicates, Consumer<int[]> task) {
    if (predicates == 0) {
      task.accept(atoms);
      return;
    }
    int from = atoms.length == 0 ? 0 : atoms[atoms.length - 1] / Candidate.SLOTS + 1;
    for (int c = from; c < space.size(); c++) {
      for (int mask = 1; mask < space.get(c).outcomes(); mask++) {
        int[] longer = Arrays.copyOf(atoms, atoms.length + Integer.bitCount(mask));
        for (int i = atoms.length, rest = mask; rest != 0; rest &= rest - 1) {
          longer[i++] = Candidate.SLOTS * c + Integer.numberOfTrailingZeros(rest);
        }
        forEachSet(space, longer, predicates - 1, task);
      }
    }
  }

  private static boolean isMinimal(Evidence evidence, int[] atoms) {
    int needed = 0;
    for (int example = 0; example < evidence.size; example++) {
      int escaping = 0;
      for (int i = 0; i < atoms.length; i++) {
        int escapes = evidence.escapesOn(example, atoms[i] / Candidate.SLOTS);
        escaping |= (escapes >> (atoms[i] % Candidate.SLOTS) & 1) << i;
      }
      if (escaping == 0) {
        return false;
      }
      needed |= Integer.bitCount(escaping) == 1 ? escaping : 0;
    }
    return Integer.bitCount(needed) == atoms.length;
  }
}
