using System.Text;
using HiMtf.Engine.Sessions;
using HiMtf.Fix;

namespace HiMtf.Engine.Connections;

/// <summary>Parses a member's message as strictly as its session is set up for.</summary>
internal sealed class MemberParser(SessionContexts sessions)
{
    private readonly FixParser _parser = new(FixDictionary.Venue);

    /// <param name="frame">One whole message.</param>
    /// <param name="session">Its session; null for a first message, which names its own.</param>
    /// <param name="message">It is good until the next call.</param>
    /// <returns>False if it is garbled.</returns>
    public bool TryParse(ReadOnlySpan<byte> frame, SessionContext? session, out FixMessage message)
    {
        if (!_parser.TryParse(frame, out message))
            return false;
        if (message.IsStrictlyValid)
            return true;

        session ??= sessions.Find(Encoding.Latin1.GetString(message[Tag.SenderCompID]));
        if (session?.Profile?.UnknownTags == UnknownTags.Ignore)
            message = _parser.IgnoreUnknownTags(message);
        return true;
    }
}
