package org.rapidash.gateway;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.rapidash.Rule;
import org.rapidash.Table;
import org.rapidash.protocol.Json;
import org.rapidash.protocol.Replies;
import org.rapidash.protocol.Request;
import org.rapidash.support.Execution;
import py4j.GatewayServer;

/**
 * The engine's process. It reads its token and scratch folders from standard input, prints its
 * port, and lives until standard input closes, which also happens when Python is killed.
 */
public final class Main {
  /** The client knows this exit status. */
  private static final int OUT_OF_MEMORY = 3;

  private Main() {}

  public static void main(String[] arguments) throws IOException {
    BufferedReader input =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    Request settings = Request.parse(input.readLine());
    // Spill files go where the client's own do.
    settings.texts("scratch").stream()
        .findFirst()
        .ifPresent(folder -> System.setProperty("java.io.tmpdir", folder));
    Thread.setDefaultUncaughtExceptionHandler(new Halt());
    Execution.inBackground(Main::warmUp);
    try {
      GatewayServer server =
          new GatewayServer.GatewayServerBuilder(new EntryPoint())
              .javaAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))
              .javaPort(0)
              .authToken(settings.text("token"))
              .serverSocketFactory(new PromptSockets())
              .build();
      server.start();
      System.out.println("\nrapidash-port " + server.getListeningPort());
      System.out.flush();
      // From here on nobody reads standard output, and a full pipe would block.
      System.setOut(System.err);
      while (input.read() >= 0) {
        // Only the end matters.
      }
    } catch (IOException | RuntimeException failed) {
      failed.printStackTrace(System.out);
    } finally {
      try {
        delete(settings.texts("scratch"));
      } finally {
        Runtime.getRuntime().halt(0);
      }
    }
  }

  /** Loads the classes of a first call while the server starts and the client connects. */
  private static void warmUp() {
    Rule rule = Rule.parse("not(s.a == t.a)");
    Json.write(Replies.rule(rule));
    try (Table table = Table.builder().column("a", new int[] {1, 2, 1}).build()) {
      table.verify(rule);
    }
  }

  /** A thread that dies, as any may when the heap is full, would leave some call waiting. */
  private static final class Halt implements Thread.UncaughtExceptionHandler {
    @Override
    public void uncaughtException(Thread thread, Throwable thrown) {
      if (thrown instanceof InternalError) {
        return; // A late report of a cut file, to a thread whose work is over.
      }
      try {
        thrown.printStackTrace(System.err);
      } finally {
        Runtime.getRuntime().halt(thrown instanceof OutOfMemoryError ? OUT_OF_MEMORY : 1);
      }
    }
  }

  private static void delete(List<String> folders) {
    for (String folder : folders) {
      try (Stream<Path> paths = Files.walk(Path.of(folder))) {
        paths.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
      } catch (IOException | RuntimeException gone) {
        // Python has removed it, or the next engine's start will.
      }
    }
  }
}
