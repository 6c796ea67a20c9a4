namespace HiMtf.Fix.Wire;

/// <summary>Finds a field without a parse, for measurements. A data field's content could deceive it.</summary>
internal static class Glance
{
    /// <param name="lead">An SOH, a tag and "=".</param>
    /// <param name="message">All or part of one.</param>
    /// <returns>Nothing, if there is no such field.</returns>
    public static ReadOnlySpan<byte> ValueAfter(ReadOnlySpan<byte> lead, ReadOnlySpan<byte> message)
    {
        int at = message.IndexOf(lead);
        var rest = at < 0 ? default : message[(at + lead.Length)..];
        return rest[..Math.Max(0, rest.IndexOf(FixFramer.Soh))];
    }
}
