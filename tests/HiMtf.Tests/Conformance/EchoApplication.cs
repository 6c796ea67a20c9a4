using HiMtf.Engine.Connections;
using HiMtf.Fix;
using HiMtf.Fix.Wire;

namespace HiMtf.Tests;

/// <summary>
/// The application that session scripts expect behind the session layer: it sends most messages back.
/// </summary>
internal sealed class EchoApplication : IApplication
{
    private static readonly int[] _rewritten = [8, 9, 10, 34, 35, 43, 49, 52, 56, 122];

    private readonly HashSet<string> _seenIds = [];

    public void Deliver(in FixMessage message, SessionHost member)
    {
        var wire = new Wire(Wire.Text(message.Bytes));
        string fields = wire.Without(_rewritten) + "|";
        switch (wire.Type)
        {
            case "8":
                MarketApplication.RejectUnsupported(message, member);
                break;
            case "n":
                member.SendReport(
                    MsgType.News,
                    Wire.Bytes($"148=Successfully received 'n' message with seqNo={wire.SeqNum}|")
                );
                break;
            case "B" when wire[148].StartsWith("echo:", StringComparison.Ordinal):
                member.SendReport(
                    MsgType.News,
                    Wire.Bytes(fields.Replace(wire[148], wire[148][5..].Trim(), StringComparison.Ordinal))
                );
                break;
            case "B" or "AD":
            case "D" when !_seenIds.Add(wire[11]) && wire[97] == "Y":
                break;
            default:
                member.SendReport(message.Type, Wire.Bytes(fields));
                break;
        }
    }
}
