import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TimeZone;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;

/**
 * Runs one module's tests on request. Libraries stay loaded and warm. The project's own classes
 * get a new class loader for each trial, so that no static state is carried over.
 *
 * <p>Fields are separated by tabs. The greeting is the tests' names. A request is whether to start
 * a trial, a folder of classes that come first, the CPU limit in milliseconds, and test numbers. A
 * reply is a word, whether this JVM is still fit for use, a message, and the failed tests.
 */
final class TestServer {
    private static final PrintStream NOWHERE = new PrintStream(OutputStream.nullOutputStream());

    private final Framework framework;
    private final List<String> ids;
    private final List<String> names;
    private final List<String> folders;
    private final Properties properties = (Properties) System.getProperties().clone();
    private final Locale locale = Locale.getDefault();
    private final TimeZone zone = TimeZone.getDefault();
    private URLClassLoader loader;

    /** The arguments: the framework's class, Surefire's settings, and the project's folders. */
    private TestServer(String[] arguments) throws IOException, ReflectiveOperationException {
        folders = Arrays.asList(arguments).subList(2, arguments.length);
        Properties settings = read(arguments[1]);
        startTrial("");
        Thread.currentThread().setContextClassLoader(loader);
        Class<?> type = Class.forName(arguments[0]);
        framework = (Framework) type.getDeclaredConstructor(Properties.class).newInstance(settings);
        List<String> classes = new ArrayList<>();
        while (settings.containsKey("tc." + classes.size())) {
            classes.add(settings.getProperty("tc." + classes.size()));
        }
        Map<String, String> tests = framework.discover(classes);
        ids = new ArrayList<>(tests.keySet());
        names = new ArrayList<>(tests.values());
    }

    private static Properties read(String path) throws IOException {
        try (InputStream input = new FileInputStream(path)) {
            Properties properties = new Properties();
            properties.load(input);
            return properties;
        }
    }

    public static void main(String[] arguments) throws Exception {
        String channel = System.getenv("MUTENGINE_CHANNEL");
        read(channel + ".properties").forEach(System.getProperties()::put);
        TestServer server = new TestServer(arguments);
        try (BufferedReader requests = Files.newBufferedReader(Paths.get(channel + ".requests"));
                PrintStream replies =
                        new PrintStream(new FileOutputStream(channel + ".replies"), true, UTF_8)) {
            replies.println(server.names.stream().map(TestServer::flat).collect(Collectors.joining("\t")));
            for (String line; (line = requests.readLine()) != null; ) {
                if (line.startsWith("@")) {
                    line = Files.readString(Paths.get(line.substring(1)));
                }
                replies.println(server.answer(line.split("\t")));
            }
        }
    }

    private static String flat(String text) {
        return text.substring(0, Math.min(text.length(), 600)).replaceAll("\\s", " ");
    }

    private void startTrial(String first) throws IOException {
        if (loader != null) {
            loader.close();
        }
        List<URL> urls = new ArrayList<>();
        for (String folder : folders) {
            urls.add(new File(folder).toURI().toURL());
        }
        if (!first.isEmpty()) {
            urls.add(0, new File(first).toURI().toURL());
        }
        loader = new URLClassLoader(urls.toArray(new URL[0]), TestServer.class.getClassLoader());
        System.setProperties((Properties) properties.clone());
        Locale.setDefault(locale);
        TimeZone.setDefault(zone);
        System.setIn(InputStream.nullInputStream());
        System.setOut(new PrintStream(NOWHERE));
        System.setErr(new PrintStream(NOWHERE));
    }

    private String answer(String[] request) throws IOException, InterruptedException {
        if (Boolean.parseBoolean(request[0])) {
            startTrial(request[1]);
        }
        long cpuLimit = TimeUnit.MILLISECONDS.toNanos(Long.parseLong(request[2]));
        Map<String, String> numbers = new LinkedHashMap<>();
        for (String number : Arrays.asList(request).subList(3, request.length)) {
            numbers.put(ids.get(Integer.parseInt(number)), number);
        }
        FutureTask<Map<String, Throwable>> task =
                new FutureTask<>(() -> framework.run(new ArrayList<>(numbers.keySet())));
        // The JVM's own main thread has this name and a stack of this size.
        Thread thread = new Thread(null, task, "main", 1 << 20);
        thread.setContextClassLoader(loader);
        thread.start();
        Map<String, Throwable> failures = null;
        boolean fit = true;
        while (failures == null) {
            try {
                failures = task.get(50, TimeUnit.MILLISECONDS);
            } catch (ExecutionException error) {
                failures = Map.of("", error.getCause());
                fit = false;
            } catch (TimeoutException stillRunning) {
                if (cpuLimit > 0 && cpuTime(thread) > cpuLimit) {
                    return "endless\tfalse\t";
                }
            }
        }
        thread.join();
        ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
        if (failures.isEmpty()) {
            return "passed\ttrue\t";
        }
        Set<String> failed = failures.keySet();
        return String.join(
                "\t",
                "failed",
                String.valueOf(fit && !leavesBusyThreads()),
                describe(failures.values().iterator().next()),
                failed.stream().filter(numbers::containsKey).map(numbers::get).collect(Collectors.joining("\t")));
    }

    @SuppressWarnings("deprecation") // threadId() needs Java 19.
    private static long cpuTime(Thread thread) {
        return ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId());
    }

    private boolean leavesBusyThreads() {
        Thread[] threads = new Thread[Thread.activeCount() + 8];
        return Arrays.stream(threads, 0, Thread.enumerate(threads))
                .anyMatch(
                        other ->
                                other != Thread.currentThread()
                                        && other.getContextClassLoader() == loader
                                        && other.getState() == Thread.State.RUNNABLE);
    }

    private static String describe(Throwable error) {
        try {
            return flat(error.toString());
        } catch (RuntimeException | Error mutatedMessage) {
            return error.getClass().getName();
        }
    }
}
