package app;

import static org.junit.Assert.assertEquals;

import core.Traps;
import org.junit.Test;

public class SiblingTest {
    @Test
    public void remainder() {
        assertEquals(0, Traps.sibling(8, 4));
    }

    /** javac copies the constant into this class. */
    @Test
    public void constant() {
        assertEquals(2, Traps.WIDTH);
    }
}
