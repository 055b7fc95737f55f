import java.util.List;
import java.util.Map;

/** A test framework. Both methods find classes through the thread's context class loader. */
interface Framework {
    /** The tests of these classes in order: each one's id, and its name as class#method. */
    Map<String, String> discover(List<String> classes) throws ClassNotFoundException;

    /** Runs the tests of these ids. Returns what went wrong, by id or else by "". */
    Map<String, Throwable> run(List<String> ids) throws ClassNotFoundException;
}
