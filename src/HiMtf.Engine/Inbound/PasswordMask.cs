using HiMtf.Engine.Ring;
using HiMtf.Fix;
using HiMtf.Fix.Values;

namespace HiMtf.Engine.Inbound;

/// <summary>Keeps passwords out of the journal.</summary>
internal static class PasswordMask
{
    /// <summary>Copies a message to the ring with one asterisk for each secret, so that not even its length is kept.</summary>
    public static void CopyWithout(in FixMessage message, EventRing ring, ref RingEvent slot)
    {
        if (!message.Has(Tag.Password) && !message.Has(Tag.NewPassword) && !message.Has(Tag.RawData))
        {
            ring.Append(ref slot, message.Bytes);
            return;
        }

        for (int i = 0; i < message.FieldCount; i++)
        {
            // BodyLength and CheckSum would each tell something of a password too.
            var field = message.Slice(i, 1);
            bool isHidden =
                message.TagAt(i)
                is Tag.Password
                    or Tag.NewPassword
                    or Tag.RawData
                    or Tag.RawDataLength
                    or Tag.BodyLength
                    or Tag.CheckSum;
            isHidden &= !message.ValueAt(i).IsEmpty;
            ring.Append(ref slot, isHidden ? field[..^(message.ValueAt(i).Length + 1)] : field);
            ring.Append(ref slot, isHidden ? "*\u0001"u8 : default);
        }
    }
}
