namespace HiMtf.Tests;

internal static class TextAssertions
{
    /// <summary>Asserts that the text has each of these parts.</summary>
    public static void Says(this string text, params string[] parts)
    {
        foreach (string part in parts)
            Assert.True(text.Contains(part, StringComparison.Ordinal), $"'{part}' is not in:\n{text}");
    }
}
