namespace HiMtf.Fix.Wire;

/// <summary>The fields of FIX 4.4 that may hold any byte, an SOH too. Each follows a field with its length.</summary>
internal static class DataFields
{
    private static readonly int[] _tags = [89, 91, 96, 213, 349, 351, 353, 355, 357, 359, 361, 363, 365, 446, 619, 622];

    public static bool Contains(int tag) => _tags.Contains(tag);

    /// <summary>Only Signature(89) does not have the tag just after that of its length.</summary>
    public static int LengthTagOf(int dataTag) => dataTag == Tag.Signature ? Tag.SignatureLength : dataTag - 1;
}
