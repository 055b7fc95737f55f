package shipping;

final class Parcel {
    private Parcel() {}

    static boolean isHeavy(int kilograms) {
        return kilograms >= 20;
    }
}
