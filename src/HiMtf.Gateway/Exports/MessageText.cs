using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix.Session;

namespace HiMtf.Gateway.Exports;

/// <summary>FIX messages from the journal as text, with | for SOH.</summary>
internal sealed class MessageText(VenueIdentity venue)
{
    private readonly MessageEncoder _encoder = new(venue.IdPrefix);
    private readonly Dictionary<string, SessionIdentity> _identities = [];
    private readonly byte[] _buffer = new byte[2 * JournalRecord.MaxBodyLength];

    public VenueIdentity Venue => venue;

    public static string Of(ReadOnlySpan<byte> message) => RecordSheet.Text(message).Replace('\u0001', '|');

    /// <summary>As it was first numbered. A resend differs only in its header.</summary>
    public string Of(in Outgoing message, string compId)
    {
        if (!_identities.TryGetValue(compId, out var identity))
            _identities[compId] = identity = new SessionIdentity(venue.CompId, compId);
        return Of(_buffer.AsSpan(0, _encoder.Encode(_buffer, identity, message.Header, message)));
    }

    /// <summary>The value of the first field with this tag; or nothing.</summary>
    public static string FieldOf(string message, int tag) =>
        $"|{tag}=" is var start && message.IndexOf(start, StringComparison.Ordinal) is >= 0 and var at
            ? message[(at + start.Length)..message.IndexOf('|', at + 1)]
            : "";
}
