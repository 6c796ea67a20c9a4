namespace HiMtf.Gateway.Input;

internal static class Warnings
{
    /// <summary>Writes warnings to standard error, where they cannot be taken for a command's result.</summary>
    public static void Warn(this TextWriter error, params IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
            error.WriteLine($"warning: {warning}");
    }
}
