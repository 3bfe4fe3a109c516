package org.rapidash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the example in docs/java.md. */
class JavaPageTest {
  @Test
  void exampleDoesWhatThePageSays(@TempDir Path folder) throws Exception {
    String page = Files.readString(Path.of("../docs/java.md"));
    Path source = Files.writeString(folder.resolve("Example.java"), block(page, "java"));
    Path library = Path.of(Table.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, output, output, "-proc:none", "-cp", library.toString(), source.toString());
    assertEquals(0, status, () -> output.toString(UTF_8));

    output.reset();
    Path saved = folder.resolve("rules.json");
    PrintStream console = System.out;
    URL[] classes = {folder.toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(classes, Table.class.getClassLoader())) {
      System.setOut(new PrintStream(output, true, UTF_8));
      Object arguments = new String[] {saved.toString()};
      loader.loadClass("Example").getMethod("main", String[].class).invoke(null, arguments);
    } finally {
      System.setOut(console);
    }

    List<String> shown = block(page, "text").lines().toList();
    assertEquals(shown, output.toString(UTF_8).lines().toList());
    assertEquals(
        shown.stream().filter(line -> line.startsWith("not(")).map(Rule::parse).toList(),
        RuleSet.load(saved).rules());
  }

  private static String block(String page, String language) {
    Matcher block = Pattern.compile("(?s)```" + language + "\\R(.*?)```").matcher(page);
    assertTrue(block.find(), "no block of " + language);
    return block.group(1);
  }
}
