import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Paths;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;

/**
 * A warm javac. A request is its arguments, with tabs between them. The reply is its exit code, a
 * tab, and its output with tabs for line breaks.
 */
final class CompileServer {
    private CompileServer() {}

    public static void main(String[] unused) throws IOException {
        String channel = System.getenv("MUTENGINE_CHANNEL");
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        try (BufferedReader requests = Files.newBufferedReader(Paths.get(channel + ".requests"));
                PrintStream replies =
                        new PrintStream(new FileOutputStream(channel + ".replies"), true, UTF_8)) {
            for (String line; (line = requests.readLine()) != null; ) {
                if (line.startsWith("@")) {
                    line = Files.readString(Paths.get(line.substring(1)));
                }
                ByteArrayOutputStream output = new ByteArrayOutputStream();
                int code = compiler.run(null, output, output, line.split("\t"));
                String text = output.toString().replace('\t', ' ').replaceAll("\\R", "\t");
                replies.println(code + "\t" + text);
            }
        }
    }
}
