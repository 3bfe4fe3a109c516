import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.rapidash.*;

/**
 * For each line of "route, path, nulls, rule", with tabs between them, prints the number of
 * violations or the error. The route is "mapped", "file" or "stream"; the last two use a reader.
 */
public class Answers {
  public static void main(String[] args) throws Exception {
    for (String line : Files.readAllLines(Path.of(args[0]))) {
      try {
        System.out.println(count(line.split("\t", 4)));
      } catch (RapidashException error) {
        System.out.println(error.kind() + " " + error.getMessage().lines().findFirst().get());
      }
    }
  }

  private static long count(String[] question) throws Exception {
    Path path = Path.of(question[1]);
    Nulls nulls = Nulls.valueOf(question[2]);
    Rule rule = Rule.parse(question[3]);
    if (question[0].equals("mapped")) {
      try (Table table = Table.open(path)) {
        return table.countViolations(rule, nulls, Method.AUTO);
      }
    }
    try (BufferAllocator allocator = new RootAllocator();
        FileChannel in = FileChannel.open(path);
        ArrowReader reader =
            question[0].equals("file")
                ? new ArrowFileReader(in, allocator)
                : new ArrowStreamReader(in, allocator);
        Table table = Table.of(reader)) {
      return table.countViolations(rule, nulls, Method.AUTO);
    }
  }
}
