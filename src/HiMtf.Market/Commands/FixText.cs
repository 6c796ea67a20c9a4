namespace HiMtf.Market.Commands;

internal static class FixText
{
    /// <summary>Whether a member could send this in a field, such as an account or a ClOrdID.</summary>
    public static bool IsValid(string text, int maxLength) =>
        text.Length >= 1 && text.Length <= maxLength && text.All(c => !char.IsControl(c) && c <= byte.MaxValue);
}
