package core;

import java.io.IOException;
import java.io.Reader;

/** Places where a switch could change what the code means. */
public final class Traps {
    public static final int WIDTH = 2;

    private static int calls = 10;

    private Traps() {}

    /** A ternary with an int on its other side would unbox the null. */
    static Integer boxed(Integer value, Integer other) {
        Integer result = value == other ? value : other;
        return result;
    }

    /** The constant must still narrow to a byte. */
    static Object narrow() {
        byte small = 126;
        return small;
    }

    /** The binding must stay in scope after the test. */
    static int length(Object value, int more) {
        if (!(value instanceof String text)) {
            return more;
        }
        return text.length() * more;
    }

    /** Its test passes only with fresh static state. */
    static int count() {
        return ++calls;
    }

    /** Without the call, nothing throws what is caught. */
    static void close(Reader reader) {
        try {
            reader.close();
        } catch (IOException error) {
            throw new IllegalStateException(error);
        }
    }

    /** Tested only from another module. */
    public static int sibling(int a, int b) {
        return a % b;
    }
}
