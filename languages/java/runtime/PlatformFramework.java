import java.io.IOException;
import java.io.StringReader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** The JUnit Platform, with Surefire's tag filters and configuration parameters. */
final class PlatformFramework implements Framework {
    private final Launcher launcher = LauncherFactory.create();
    private final Properties parameters = new Properties();
    private final Properties settings;

    PlatformFramework(Properties settings) throws IOException {
        this.settings = settings;
        parameters.load(new StringReader(settings.getProperty("configurationParameters", "")));
    }

    private LauncherDiscoveryRequestBuilder request() {
        LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request();
        for (String name : parameters.stringPropertyNames()) {
            request.configurationParameter(name, parameters.getProperty(name));
        }
        String included = settings.getProperty("groups", "").trim();
        String excluded = settings.getProperty("excludegroups", "").trim();
        if (!included.isEmpty()) {
            request.filters(TagFilter.includeTags(included.split("\\s*,\\s*")));
        }
        if (!excluded.isEmpty()) {
            request.filters(TagFilter.excludeTags(excluded.split("\\s*,\\s*")));
        }
        return request;
    }

    @Override
    public Map<String, String> discover(List<String> classes) {
        LauncherDiscoveryRequestBuilder request = request();
        classes.forEach(name -> request.selectors(DiscoverySelectors.selectClass(name)));
        TestPlan plan = launcher.discover(request.build());
        Map<String, String> tests = new LinkedHashMap<>();
        plan.getRoots().forEach(root -> gather(plan, root, tests));
        return tests;
    }

    private static void gather(TestPlan plan, TestIdentifier node, Map<String, String> tests) {
        TestSource source = node.getSource().orElse(null);
        if (source instanceof MethodSource) {
            MethodSource method = (MethodSource) source;
            tests.put(node.getUniqueId(), method.getClassName() + "#" + method.getMethodName());
        } else if (node.getParentId().isPresent() && plan.getChildren(node).isEmpty()) {
            tests.put(node.getUniqueId(), node.getLegacyReportingName());
        } else {
            plan.getChildren(node).forEach(child -> gather(plan, child, tests));
        }
    }

    @Override
    public Map<String, Throwable> run(List<String> ids) {
        LauncherDiscoveryRequestBuilder request = request();
        ids.forEach(id -> request.selectors(DiscoverySelectors.selectUniqueId(id)));
        Map<String, Throwable> failures = new LinkedHashMap<>();
        launcher.execute(
                request.build(),
                new TestExecutionListener() {
                    @Override
                    public synchronized void executionFinished(
                            TestIdentifier node, TestExecutionResult result) {
                        if (result.getStatus() == TestExecutionResult.Status.FAILED) {
                            Throwable cause = result.getThrowable().orElseGet(AssertionError::new);
                            failures.putIfAbsent(owner(node.getUniqueId(), ids), cause);
                        }
                    }
                });
        return failures;
    }

    /** The test that a failed invocation is part of, or the first one below a failed class. */
    private static String owner(String failed, List<String> ids) {
        return ids.stream()
                .filter(id -> failed.startsWith(id) || id.startsWith(failed))
                .findFirst()
                .orElse("");
    }
}
