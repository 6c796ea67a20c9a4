using HiMtf.Engine.Platform;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;

namespace HiMtf.Engine.Connections;

/// <summary>
/// FIX has a stranger's Logon go unanswered. A tool such as "himtf send" may ask to be told why it is refused.
/// </summary>
internal static class RefusalNotice
{
    private const int MaxCompIdLength = 64;

    /// <summary>Whether the Logon asks for one. It must also reset, since a Logout uses up a number.</summary>
    public static bool IsAskedFor(in FixMessage logon) =>
        logon.Type == MsgType.Logon
        && logon.IsSet(Tag.ResetSeqNumFlag)
        && logon[Tag.RawData].StartsWith("explain-refusal"u8)
        && logon[Tag.SenderCompID].Length is > 0 and <= MaxCompIdLength
        && logon[Tag.TargetCompID].Length is > 0 and <= MaxCompIdLength;

    /// <summary>
    /// Sends a Logout under the names that the Logon used, right or wrong, so that its sender takes it.
    /// </summary>
    public static void Send(in FixMessage logon, string text, ILink link, long nowUs)
    {
        var names = new SessionIdentity(logon.Get(Tag.TargetCompID).ToString(), logon.Get(Tag.SenderCompID).ToString());
        var logout = new FieldWriter(stackalloc byte[1_024]);
        names.Begin(ref logout, MsgType.Logout, new Header(1, nowUs), new TimestampFormat());
        logout.Add(Tag.Text, text);
        logout.End();
        link.Send(logout.Written);
    }
}
