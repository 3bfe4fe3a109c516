package org.rapidash.rulefile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.RuleKind;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.rulefile.RuleFile.Entry;
import org.rapidash.support.Failure;

class RuleFileTest {
  private static final RuleFile SAVED =
      new RuleFile(
          List.of(
              new Entry(
                  RuleParser.parse("not(s.zip == t.zip and s.state != t.state)"),
                  true,
                  1520.25,
                  3L),
              new Entry(RuleParser.parse("not(s.`größe \"m\"` < 0)"), false, null, null),
              entry("not(s.status == 'shipped' and s.shipped_at is null)")),
          NullMode.VALUE,
          0.01,
          0);

  @TempDir Path folder;

  /** Users keep such files, so the resource must never be changed to suit the code. */
  @Test
  void opensAFileOfFormatOneAndWritesItAlike() throws IOException {
    assertEquals(SAVED, read(formatOne()));
    SAVED.write(path());
    assertEquals(formatOne(), Files.readString(path()));
  }

  /** The same goes for this one. */
  @Test
  void opensAFileOfFormatTwoAndWritesItAlike() throws IOException {
    String saved = resource("/rules-format-2.json");
    RuleFile file = read(saved);
    assertEquals(1, file.minRows());
    Constraint totals = RuleParser.parse("total == net + tax within 0.01");
    assertEquals(
        new Entry(totals, null, null, 3L, "totals", 0.02, "997 of 1,000 rows"),
        file.entries().get(0));
    file.write(path());
    assertEquals(saved, Files.readString(path()));
  }

  @Test
  void takesFormatTwoOnlyForWhatFormatOneLacks() {
    assertEquals(1, plain("price > 0", "a -> b", "if a is null then b == 'x'").format());
    for (String text : List.of("a + 1 > 0", "a in (1)", "0 < a < 1", "a == b within 1")) {
      assertEquals(2, plain(text).format(), text);
    }
    for (Entry entry : List.of(entry("a > 0").withName("n"), entry("a > 0").withTolerance(0.0))) {
      assertEquals(2, new RuleFile(List.of(entry), NullMode.SKIP, 0, 0).format());
    }
    assertEquals(2, new RuleFile(List.of(), NullMode.SKIP, 0, 1).format());
  }

  @Test
  void keepsAnyCharacterAndAnEmptyList() {
    for (RuleFile file : List.of(plain(), plain("not(s.`a\n\\\0` == '\uD83D\uDE00 \uD835')"))) {
      file.write(path());
      assertEquals(file, RuleFile.read(path()));
    }
  }

  @Test
  void readsJsonWrittenByHand() throws IOException {
    assertEquals(
        plain("not(s.a == t.a)", "not(s.b < 0)"),
        read(
            """
            {"rules": ["not(s.a = t.a)", {"exceptions": null, "rule": "not(s.b<0)"},], "format": 1}
            """));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsOneRuleALine(String charset) throws IOException {
    String text = "\uFEFF# keys\r\n\r\n  not(s.é == t.é)\rt1&LT(t1.b,0)\n";
    Files.writeString(path(), text, Charset.forName(charset));
    assertEquals(plain("not(s.é == t.é)", "not(s.b < 0)"), RuleFile.read(path()));
  }

  @Test
  void readsHoloCleansRules() {
    Path hospital = Path.of("../../shared/data/hospital_rules.txt");
    assumeTrue(Files.exists(hospital), "the public tables are absent");
    assertEquals(
        Collections.nCopies(15, RuleKind.DEPENDENCY),
        RuleFile.read(hospital).entries().stream()
            .map(entry -> RuleKind.of(entry.rule()))
            .toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {"checks": [{"format": 1}], "format": 3}             | has format 3
          {"format": "1", "rules": []}                         | "format" must be a whole number
          {"rules": []}                                        | is not a rule file
          ["not(s.a == t.a)"]                                  | is not a rule file
          {"format": 1}                                        | "rules" is missing
          {"format": 1, "rules": {}}                           | "rules" must be a list
          {"format": 1, "rules": [], "rules": []}              | "rules" is given twice
          {"format": 1, "rules": []} {}                        | goes on after
          {"format": 1, "rules": [], "tolerence": 0.1}         | unknown field "tolerence"
          {"format": 1, "rules": [], "tolerance": 5}           | from 0 to below 1, not 5
          {"format": 1, "rules": [], "nulls": "drop"}          | not "drop"
          {"format": 2, "rules": [], "min_rows": -1}           | a whole number from 0
          {"format": 2, "rules": [{"name": " "}]}              | "name" must be some text
          {"format": 2, "rules": [{"tolerance": 1}]}           | from 0 to below 1
          {"format": 1, "rules": [7]}                          | not 7
          {"format": 1, "rules": [{"meaningful": true}]}       | has no "rule"
          {"format": 1, "rules": [{"meaningful": "yes"}]}      | true or false
          {"format": 1, "rules": [{"exceptions": 1.5}]}        | a whole number
          {"format": 1, "rules": ["not(s.a == t.a)" "not()"]}  | line 1: this is not valid JSON
          """)
  void namesWhatIsWrong(String content, String cause) {
    assertFails(Failure.Kind.DATA, cause, () -> read(content));
  }

  @Test
  void namesTheLineOfABadRule() {
    assertFails(Failure.Kind.CONSTRAINT, "line 3: the closing", () -> read("#\n\nnot(s.a == t.a"));
    assertFails(
        Failure.Kind.CONSTRAINT,
        "line 7: expected a comparison",
        () -> read(formatOne().replace("< 0", "~ 0")));
  }

  @Test
  void refusesAFileCutAnywhere() throws IOException {
    String whole = formatOne().strip();
    for (int length = 1; length < whole.length(); length++) {
      String part = whole.substring(0, length);
      assertFails(Failure.Kind.DATA, "rules.json", () -> read(part));
    }
  }

  @Test
  void explainsFilesThatCannotBeUsed() throws IOException {
    assertFails(Failure.Kind.DATA, "no such file", () -> RuleFile.read(path()));
    assertFails(Failure.Kind.DATA, "no such file", () -> SAVED.write(path().resolve("below")));
    assertFails(Failure.Kind.DATA, "cannot read", () -> RuleFile.read(folder));
    assertFails(Failure.Kind.DATA, "cannot write", () -> SAVED.write(folder));
    Files.writeString(path(), "not(s.é < 0)", ISO_8859_1);
    assertFails(Failure.Kind.DATA, "not UTF-8", () -> RuleFile.read(path()));
    try (RandomAccessFile file = new RandomAccessFile(path().toFile(), "rw")) {
      file.setLength(RuleFile.MAX_BYTES + 1L);
    }
    assertFails(Failure.Kind.LIMIT, "64 MiB", () -> RuleFile.read(path()));
  }

  @Test
  void leavesTheOldFileRatherThanOneThatWouldNotOpen() {
    SAVED.write(path());
    Constraint tooLong =
        new Constraint(Collections.nCopies(65, RuleParser.parse("not(s.a<0)").predicates().get(0)));
    RuleFile file =
        new RuleFile(List.of(new Entry(tooLong, null, null, null)), NullMode.SKIP, 0, 0);
    assertFails(Failure.Kind.LIMIT, "64 predicates", () -> file.write(path()));
    assertEquals(SAVED, RuleFile.read(path()));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void replacesThroughALinkAndKeepsPermissions() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("link"), path().getFileName());
    SAVED.write(link);
    Files.setPosixFilePermissions(path(), PosixFilePermissions.fromString("rw-rw----"));
    try (InputStream earlierReader = Files.newInputStream(path())) {
      plain().write(link);
      assertEquals(formatOne(), new String(earlierReader.readAllBytes(), UTF_8));
    }
    assertTrue(Files.isSymbolicLink(link));
    assertEquals(plain(), RuleFile.read(path()));
    assertEquals("rw-rw----", PosixFilePermissions.toString(Files.getPosixFilePermissions(path())));
    try (Stream<Path> files = Files.list(folder)) {
      assertEquals(2, files.count());
    }
  }

  private static void assertFails(Failure.Kind kind, String cause, Executable action) {
    Failure failure = assertThrows(Failure.class, action);
    assertTrue(failure.getMessage().contains(cause), failure.getMessage());
    assertEquals(kind, failure.kind());
  }

  private Path path() {
    return folder.resolve("rules.json");
  }

  private RuleFile read(String content) throws IOException {
    return RuleFile.read(Files.writeString(path(), content));
  }

  private static String formatOne() throws IOException {
    return resource("/rules-format-1.json");
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = RuleFileTest.class.getResourceAsStream(name)) {
      // Git may check the resource out with Windows line ends.
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }

  private static RuleFile plain(String... texts) {
    return new RuleFile(Stream.of(texts).map(RuleFileTest::entry).toList(), NullMode.SKIP, 0, 0);
  }

  private static Entry entry(String text) {
    return new Entry(RuleParser.parse(text), null, null, null);
  }
}
