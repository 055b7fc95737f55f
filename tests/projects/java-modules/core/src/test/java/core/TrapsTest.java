package core;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.fail;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrapsTest {
    @Test
    void types() {
        assertNull(Traps.boxed(null, null));
        assertEquals((byte) 126, Traps.narrow());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void binding(int more) {
        assertEquals(2 * more, Traps.length("ab", more));
    }

    @Test
    void state() {
        assertEquals(11, Traps.count());
    }

    @Test
    void settings() {
        String all = System.getProperty("from.line") + System.getProperty("from.pom");
        assertEquals("yesyesyes", all + System.getenv("FROM_POM"));
    }

    @Test
    @Tag("broken")
    void excluded() {
        fail();
    }
}
