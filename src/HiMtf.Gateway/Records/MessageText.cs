using System.Buffers.Text;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;

namespace HiMtf.Gateway.Records;

/// <summary>
/// FIX messages from the journal as text, with | between the fields. Inside a value, a bar is written \x7C and an SOH
/// \x01, so that neither can pass for the end of a field.
/// </summary>
internal sealed partial class MessageText(VenueIdentity venue)
{
    private readonly MessageEncoder _encoder = new(venue.IdPrefix);
    private readonly Dictionary<string, SessionIdentity> _identities = [];
    private readonly byte[] _buffer = new byte[2 * JournalRecord.MaxBodyLength];

    public VenueIdentity Venue => venue;

    public static string Of(ReadOnlySpan<byte> message) =>
        MayNeedEscape(message) ? FieldByField(message) : RecordSheet.Text(message).Replace('\u0001', '|');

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

    private static bool MayNeedEscape(ReadOnlySpan<byte> message)
    {
        if (message is not [.., FixFramer.Soh] || message.ContainsAny((byte)'|', (byte)'\\'))
            return true;
        for (var rest = message; !rest.IsEmpty; rest = rest[(rest.IndexOf(FixFramer.Soh) + 1)..])
        {
            if (DataFields.Contains(TagOf(rest)))
                return true;
        }

        return false;
    }

    private static string FieldByField(ReadOnlySpan<byte> message)
    {
        var encoding = Utf8.IsValid(message) ? Encoding.UTF8 : Encoding.Latin1;
        var text = new StringBuilder(message.Length);
        ReadOnlySpan<byte> last = [];
        while (!message.IsEmpty)
        {
            var field = message[..LengthOfField(message, last)];
            text.Append(Escaped(encoding.GetString(field))).Append('|');
            message = message[Math.Min(field.Length + 1, message.Length)..];
            last = field;
        }

        return text.ToString();
    }

    /// <param name="last">The field before, which gives the length if this is a data field.</param>
    private static int LengthOfField(ReadOnlySpan<byte> rest, ReadOnlySpan<byte> last)
    {
        int start = rest.IndexOf((byte)'=') + 1;
        int tag = TagOf(rest);
        if (DataFields.Contains(tag) && TagOf(last) == DataFields.LengthTagOf(tag))
        {
            bool hasLength = FixNumber.TryParseWhole(last[(last.IndexOf((byte)'=') + 1)..], out long length);
            if (hasLength && length < rest.Length - start && rest[start + (int)length] == FixFramer.Soh)
                return start + (int)length;
        }

        int end = rest.IndexOf(FixFramer.Soh);
        return end < 0 ? rest.Length : end;
    }

    private static int TagOf(ReadOnlySpan<byte> field) => Utf8Parser.TryParse(field, out int tag, out _) ? tag : 0;

    private static string Escaped(string field) =>
        field.AsSpan().ContainsAny("|\u0001\\")
            ? NeedsEscape().Replace(field, found => $@"\x{(int)found.Value[0]:X2}")
            : field;

    // A backslash stays as it is, unless it would read as the start of an escape.
    [GeneratedRegex(@"[|\x01]|\\(?=x(7C|01|5C))")]
    private static partial Regex NeedsEscape();
}
