import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.junit.Test;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Request;
import org.junit.runner.RunWith;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.notification.Failure;

/**
 * JUnit 4 by itself, for a project that has no Platform on its class path. An id is the class
 * that Surefire runs, a space, and the test's display name.
 */
final class Junit4Framework implements Framework {
    Junit4Framework(Properties settings) {
        if (!(settings.getProperty("groups", "") + settings.getProperty("excludegroups", ""))
                .isEmpty()) {
            throw new UnsupportedOperationException("JUnit 4 categories");
        }
    }

    private static Class<?> load(String name) throws ClassNotFoundException {
        return Class.forName(name, false, Thread.currentThread().getContextClassLoader());
    }

    private static boolean holdsTests(Class<?> type) {
        return !Modifier.isAbstract(type.getModifiers())
                && (type.isAnnotationPresent(RunWith.class)
                        || junit.framework.Test.class.isAssignableFrom(type)
                        || Arrays.stream(type.getMethods())
                                .anyMatch(
                                        method ->
                                                method.isAnnotationPresent(Test.class)
                                                        || method.getName().equals("suite")));
    }

    @Override
    public Map<String, String> discover(List<String> classes) throws ClassNotFoundException {
        Map<String, String> tests = new LinkedHashMap<>();
        for (String name : classes) {
            if (holdsTests(load(name))) {
                gather(name, Request.aClass(load(name)).getRunner().getDescription(), tests);
            }
        }
        return tests;
    }

    private static void gather(String owner, Description node, Map<String, String> tests) {
        if (node.isTest()) {
            String method = String.valueOf(node.getMethodName()).split("\\[")[0];
            tests.put(id(owner, node), node.getClassName() + "#" + method);
        }
        node.getChildren().forEach(child -> gather(owner, child, tests));
    }

    /** Parameters are left out, since a mutant may change them. */
    private static String id(String owner, Description node) {
        return owner + " " + node.getDisplayName().replaceAll("(?s)\\[.*\\]", "");
    }

    @Override
    public Map<String, Throwable> run(List<String> ids) throws ClassNotFoundException {
        Map<String, Throwable> failures = new LinkedHashMap<>();
        Map<String, String> firstOfClass = new LinkedHashMap<>();
        ids.forEach(id -> firstOfClass.putIfAbsent(id.split(" ")[0], id));
        for (String owner : firstOfClass.keySet()) {
            Filter chosen =
                    new Filter() {
                        @Override
                        public boolean shouldRun(Description node) {
                            return ids.contains(id(owner, node))
                                    || node.getChildren().stream().anyMatch(this::shouldRun);
                        }

                        @Override
                        public String describe() {
                            return "the tests that reach the mutant";
                        }
                    };
            Request request = Request.aClass(load(owner)).filterWith(chosen);
            for (Failure failure : new JUnitCore().run(request).getFailures()) {
                String id = id(owner, failure.getDescription());
                failures.putIfAbsent(
                        ids.contains(id) ? id : firstOfClass.get(owner), failure.getException());
            }
        }
        return failures;
    }
}
