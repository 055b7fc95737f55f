package shipping;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class ParcelTest {
    @Test
    void weight() {
        assertTrue(Parcel.isHeavy(30));
        assertFalse(Parcel.isHeavy(1));
    }
}
