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
        {
            identity = new SessionIdentity(venue.CompId, compId);
            _identities[compId] = identity;
        }

        int length = _encoder.Encode(_buffer, identity, message.Header, message);
        return Of(_buffer.AsSpan(0, length));
    }

    /// <summary>The value of the first field with this tag; or nothing.</summary>
    public static string FieldOf(string message, int tag)
    {
        string start = $"|{tag}=";
        int at = message.IndexOf(start, StringComparison.Ordinal);
        if (at < 0)
            return "";
        int end = message.IndexOf('|', at + 1);
        return message[(at + start.Length)..end];
    }
}
