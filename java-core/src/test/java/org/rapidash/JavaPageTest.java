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

/** Compiles and runs the examples in docs/java.md. */
class JavaPageTest {
  @TempDir Path folder;

  @Test
  void examplesDoWhatThePageSays() throws Exception {
    Path rules = folder.resolve("rules.json");
    List<String> shown = run("Example", rules);
    assertEquals(
        shown.stream().filter(line -> line.startsWith("not(")).map(Rule::parse).toList(),
        RuleSet.load(rules).rules());
    run("CheckVectors", rules);
    run("FindWrongCells", rules);
  }

  /** Returns the output, which must be the first block of text after the class. */
  private List<String> run(String name, Path rules) throws Exception {
    String page = Files.readString(Path.of("../docs/java.md"));
    Matcher blocks =
        Pattern.compile("(?s)```java\\R([^`]*class " + name + " .*?)```.*?```text\\R(.*?)```")
            .matcher(page);
    assertTrue(blocks.find(), "no example " + name);
    Path source = Files.writeString(folder.resolve(name + ".java"), blocks.group(1));
    String library = System.getProperty("java.class.path");
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, output, output, "-proc:none", "-cp", library, source.toString());
    assertEquals(0, status, () -> output.toString(UTF_8));

    output.reset();
    PrintStream console = System.out;
    URL[] classes = {folder.toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(classes, Table.class.getClassLoader())) {
      System.setOut(new PrintStream(output, true, UTF_8));
      Object arguments = new String[] {rules.toString()};
      loader.loadClass(name).getMethod("main", String[].class).invoke(null, arguments);
    } finally {
      System.setOut(console);
    }
    List<String> shown = blocks.group(2).lines().toList();
    assertEquals(shown, output.toString(UTF_8).lines().toList());
    return shown;
  }
}
